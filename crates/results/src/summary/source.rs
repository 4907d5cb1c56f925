//! What a capture is, in one line.

use dpd_signal::plan::ChannelPlan;

use super::fixed;
use crate::report::Origin;
use crate::{Report, rounded};

impl Report {
    pub(super) fn describe_source(&self) -> String {
        let source = &self.source;
        let (private, kind) = match source.origin {
            _ if self.table.is_some() => ("A private table", "simulated from a sweep"),
            Origin::Synthetic => ("", "synthetic"),
            _ => ("A private capture", "measured"),
        };
        let name = if source.name.is_empty() { private } else { &source.name };
        let mut parts = vec![name.to_owned(), kind.into(), format!("{} samples", source.samples)];
        parts.extend(source.sample_rate_hz.map(|rate| format!("{} MS/s", rate / 1e6)));
        parts.extend(self.channel_plan().map(|plan| describe(&plan, source.sample_rate_hz)));
        parts.extend(self.output_dbm.map(|dbm| format!("{} dBm", fixed(dbm, 1))));
        let compression = self.analysis.as_ref().and_then(|analysis| analysis.compression_db);
        parts.extend(compression.map(|db| {
            let word = if db < 0.0 { "expansion" } else { "compression" };
            format!("{} dB of {word} at the peak", fixed(db.abs(), 1))
        }));
        parts.join(" · ")
    }
}

fn describe(plan: &ChannelPlan, rate: Option<f64>) -> String {
    let narrowest = plan.filled().iter().map(|carrier| carrier.bandwidth).fold(1.0, f64::min);
    let (hertz, unit) = match rate {
        Some(rate) if narrowest * rate < 1e5 => (1e3, "kHz"),
        Some(_) => (1e6, "MHz"),
        None => (1.0, "fs"),
    };
    let number = |share: f64| {
        rate.map_or(format!("{share:.3}"), |rate| rounded(share * rate / hertz, 2).to_string())
    };
    let count = plan.carriers().len();
    let widths: Vec<_> = plan.filled().iter().map(|carrier| number(carrier.bandwidth)).collect();
    let carriers = match &widths[..] {
        [_] if plan.is_tones() => "1 tone".into(),
        [spacing, ..] if plan.is_tones() => format!("{count} tones {spacing} {unit} apart"),
        [first, rest @ ..] if rest.iter().all(|width| width == first) => {
            format!("{count} × {first} {unit}")
        }
        _ if count > 6 => format!("{count} carriers"),
        _ => format!("{} {unit}", widths.join(" + ")),
    };
    let standard = plan.standard.map_or(String::new(), |standard| format!(" {}", standard.label()));
    format!("{carriers}{standard}{}", if plan.guessed { " (guessed)" } else { "" })
}
