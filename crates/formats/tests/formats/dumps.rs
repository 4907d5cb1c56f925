//! What logic analysers and simulators write.

use dpd_formats::Signal;

use crate::words::{as_complex, samples, text};
use crate::{only_signal, signals};

fn truth(seed: u64) -> Vec<[i64; 2]> {
    samples(16, 0.2, 0.9, seed)
}

fn packed([i, q]: [i64; 2]) -> String {
    format!("{:04x}{:04x}", i as u16, q as u16)
}

fn probes(names: &str, radix: &str, rows: impl Iterator<Item = String>) -> Vec<Signal> {
    let radices = format!(",{radix}").repeat(names.split(',').count());
    let rows: String = rows.enumerate().map(|(at, row)| format!("{at},{row}\n")).collect();
    signals(format!("Sample in Buffer,{names}\nRadix - UNSIGNED{radices}\n{rows}"))
}

#[track_caller]
fn assert_are(found: &[Signal], truths: &[&[[i64; 2]]]) {
    let names: Vec<_> = found.iter().map(|signal| &signal.name).collect();
    assert_eq!(found.len(), truths.len(), "{names:?}");
    for (signal, truth) in found.iter().zip(truths) {
        assert!(signal.samples == as_complex(truth), "{names:?}");
    }
}

#[test]
fn an_ending_in_i_means_i_only_beside_a_q() {
    let (x, y) = (truth(1), truth(2));
    for names in ["soc_i/tx[31:0],soc_i/rx[31:0]", "dac_i/data,adc_i/data", "tx_data_i,rx_data_i"] {
        let rows = x.iter().zip(&y).map(|(x, y)| format!("{},{}", packed(*x), packed(*y)));
        assert_are(&probes(names, "HEX", rows), &[&x, &y]);
    }
    let rows = || x.iter().map(|[i, q]| format!("{i},{q}"));
    assert_are(&probes("soc_i/probe0[15:0],soc_i/probe1[15:0]", "SIGNED", rows()), &[&x]);
}

#[test]
fn a_long_path_keeps_its_end() {
    let x = truth(3);
    for levels in [12, 100] {
        let path = "block_i/".repeat(levels);
        let rows = x.iter().map(|[i, q]| format!("{q},{i}"));
        assert_are(&probes(&format!("{path}tx_im[15:0],{path}tx_re[15:0]"), "SIGNED", rows), &[&x]);
    }
}

#[test]
fn each_stream_keeps_the_rows_that_it_hands_over() {
    let (x, y) = (truth(4), truth(5));
    // A stream is idle in one of `every` rows, and held up in another.
    let stream = |samples: &[[i64; 2]], every: usize| {
        let mut rows = Vec::new();
        for (at, &sample) in samples.iter().enumerate() {
            rows.extend((at % every == 0).then(|| "00000000,0,1".to_owned()));
            rows.extend((at % every == 1).then(|| format!("{},1,0", packed(sample))));
            rows.push(format!("{},1,1", packed(sample)));
        }
        rows.resize(4000, "00000000,0,0".to_owned());
        rows
    };
    for names in [
        "u/tx_tdata[31:0],u/tx_tvalid,u/tx_tready,u/rx_tdata[31:0],u/rx_tvalid,u/rx_tready",
        "data_tx,valid_tx,ready_tx,data_rx,valid_rx,ready_rx",
        "dac/data,dac/vld[0:0],dac/rdy[0:0],adc/data,adc/vld[0:0],adc/rdy[0:0]",
    ] {
        let rows = stream(&x, 3).into_iter().zip(stream(&y, 7)).map(|(x, y)| format!("{x},{y}"));
        assert_are(&probes(names, "HEX", rows), &[&x, &y]);
    }
}

#[test]
fn a_beat_holds_several_samples_in_either_order() {
    let x = truth(6);
    for count in [2, 4, 8, 16] {
        let beats = || x.chunks(count).map(|beat| beat.iter().copied().map(packed));
        assert_are(&probes("tdata", "HEX", beats().map(|beat| beat.rev().collect())), &[&x]);
        assert_are(&probes("tdata", "HEX", beats().map(|beat| beat.collect())), &[&x]);
        let bare: String = beats().map(|beat| beat.rev().collect::<String>() + "\n").collect();
        assert_are(&signals(bare), &[&x]);

        let bus = |beat: &[[i64; 2]], part: usize| -> String {
            beat.iter().rev().map(|sample| format!("{:04x}", sample[part] as u16)).collect()
        };
        let rows = x.chunks(count).map(|beat| format!("{},{}", bus(beat, 0), bus(beat, 1)));
        assert_are(&probes("tx_i,tx_q", "HEX", rows), &[&x]);
    }
    let word =
        |beat: &[[i64; 2]]| u64::from_str_radix(&(packed(beat[1]) + &packed(beat[0])), 16).unwrap();
    assert_are(&probes("tdata", "UNSIGNED", x.chunks(2).map(|beat| word(beat).to_string())), &[&x]);
    assert_are(
        &probes("tdata", "SIGNED", x.chunks(2).map(|beat| (word(beat) as i64).to_string())),
        &[&x],
    );
}

#[test]
fn time_counts_beats_and_a_wide_counter_is_no_signal() {
    let x = truth(7);
    let row = |(at, beat): (usize, &[[i64; 2]])| {
        format!("{},{:016x},{}{}\n", at * 4, at * 0xab, packed(beat[1]), packed(beat[0]))
    };
    let rows: String = x.chunks(2).enumerate().map(row).collect();
    let found = signals(format!("Time (ns),cycles,data\n{rows}"));
    assert_are(&found, &[&x]);
    assert_eq!(found[0].sample_rate_hz, Some(500e6));
}

#[test]
fn binary_digits_are_words() {
    let x = [vec![[0, 0]; 500], truth(8)].concat();
    for spelling in [
        text(&x, |i, q| format!("{:016b} {:016b}", i as u16, q as u16)),
        text(&x, |i, q| format!("{:016b}_{:016b}", i as u16, q as u16)),
        text(&x, |i, q| format!("0b{:b},16'b{:b}", i as u16, q as u16)),
    ] {
        assert!(only_signal(&spelling).samples == as_complex(&x), "{}", &spelling[..40]);
    }
}

#[test]
fn voltages_and_currents_are_no_signals() {
    let rows = |tail: &str| text(&truth(9), |a, b| format!("{a}.5,{b}.5,{b}.25,{a}.25{tail}"));
    for headings in [
        "V_in,I_in,V_out,I_out",
        "v(a),i(R1),v(b),i(R2)",
        "Vin,Vout,Iin,Iout",
        "Source (V),Source (A),Load (V),Load (mA)",
    ] {
        let contents =
            crate::read(vec![crate::file("a", format!("{headings}\n{}", rows("")))]).unwrap();
        assert!(contents.signals.is_empty(), "{headings}");
        assert!(contents.skipped[0].contains("not I or Q"), "{headings}");
    }
    for headings in
        ["I_in (V),Q_in (V),I_out (V),Q_out (V),Vdd,Idd", "a (V),b (V),c (V),d (V),Vdd,Idd"]
    {
        let found = signals(format!("{headings}\n{}", rows(",28.5,1.5")));
        assert_eq!(found.iter().filter(|signal| !signal.is_real()).count(), 2, "{headings}");
    }
}
