//! OpenDPD data sets: `spec.json` beside six files of splits, or beside one file of four columns.

use serde_json::Value;

use crate::error::{Result, fail};
use crate::limits::check_length;
use crate::names::{base_name, folder, stem};
use crate::{Contents, DataSet, Signal};

const SPLITS: [&str; 3] = ["train", "val", "test"];

pub(crate) fn recognise(json: &Value) -> bool {
    json["input_signal_fs"].is_number()
}

/// Joins the splits, if there are any, and applies `spec`, the content of the file `spec_name`.
pub(crate) fn apply(contents: &mut Contents, spec: Option<(&str, &Value)>) -> Result<()> {
    let joined = join_splits(&mut contents.signals)?;
    if joined.is_none() && spec.is_none() {
        return Ok(());
    }
    let member = contents.signals.first().map_or("", |signal| &signal.file);
    let (member, spec) = spec.unwrap_or((member, &Value::Null));
    let positive = |value: &Value| value.as_f64().filter(|number| *number > 0.0);
    let by_spec = || match &contents.signals[..] {
        [x, y] if x.file == y.file => {
            let len = x.samples.len() as f64;
            let ends = ["train_end", "val_end"].map(|key| positive(&spec["split_indices"][key]));
            let share = |split| Some((positive(&spec["split_ratios"][split])? * len).floor());
            let train = ends[0].or(share("train"))?;
            Some([train as usize, ends[1].or(share("val").map(|val| train + val))? as usize])
        }
        _ => None,
    };
    contents.data_set = Some(DataSet {
        name: base_name(folder(member)).to_owned(),
        bandwidth_hz: positive(&spec["bw_main_ch"]),
        carriers: positive(&spec["n_sub_ch"]).map(|count| count.min(1024.0) as usize),
        borders: joined.or_else(by_spec),
    });
    for signal in &mut contents.signals {
        signal.sample_rate_hz = signal.sample_rate_hz.or(positive(&spec["input_signal_fs"]));
    }
    Ok(())
}

/// Replaces the files of the splits by one input and one output, and returns their borders.
fn join_splits(signals: &mut Vec<Signal>) -> Result<Option<[usize; 2]>> {
    let names = SPLITS.map(|split| ["input", "output"].map(|side| format!("{split}_{side}")));
    let places = names.each_ref().map(|pair| {
        pair.each_ref().map(|name| signals.iter().position(|signal| stem(&signal.file) == name))
    });
    let present = places.iter().filter(|pair| pair.iter().any(Option::is_some)).count();
    if present < 2 || signals.len() <= 2 {
        return Ok(None);
    }
    let in_splits = |signal: &&Signal| names.as_flattened().iter().any(|n| n == stem(&signal.file));
    if signals.iter().filter(in_splits).count() > places.as_flattened().iter().flatten().count() {
        fail!("there are several data sets here. Open one at a time.");
    }

    let mut joined = [Signal::default(), Signal::default()];
    let mut ends = Vec::new();
    for ([x_name, y_name], pair) in names.iter().zip(places) {
        match pair {
            [None, None] if x_name.starts_with("test") => {}
            [Some(x), Some(y)] if signals[x].samples.len() == signals[y].samples.len() => {
                for (whole, index) in joined.iter_mut().zip([x, y]) {
                    let part = std::mem::take(&mut signals[index]);
                    check_length(whole.samples.len() + part.samples.len())?;
                    whole.samples.extend(part.samples);
                    whole.notes.extend(part.notes);
                    whole.file = part.file.replace(x_name, "*_input").replace(y_name, "*_output");
                }
            }
            [Some(_), Some(_)] => fail!("{x_name} and {y_name} differ in length. Copy them again."),
            _ => fail!("the data set lacks {x_name}.csv or {y_name}.csv. Open its whole folder."),
        }
        ends.push(joined[0].samples.len());
    }
    *signals = joined.into();
    Ok(Some([ends[0], ends[1]]))
}
