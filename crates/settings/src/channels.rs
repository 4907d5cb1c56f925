//! The `channels` setting: a list such as `-10e6:20e6,15e6:10e6`.

use dpd_results::{Error, rounded};
use dpd_signal::plan::Carrier;

/// Each item is a centre and a width, or a tone's frequency alone.
pub(crate) fn parse(list: &str) -> Result<Vec<Carrier>, Error> {
    let number = |word: &str| {
        word.trim().replace('−', "-").parse().ok().filter(|value: &f64| value.is_finite())
    };
    let carrier = |item: &str| {
        let (centre, width) = item.split_once(':').unwrap_or((item, "0"));
        Some(Carrier::new(number(centre)?, number(width).filter(|width| *width >= 0.0)?))
    };
    let mut carriers: Vec<_> = list.split(',').map(carrier).collect::<Option<_>>().ok_or_else(|| {
        Error(format!("The setting “channels” must be a list of centre:width, such as -10e6:20e6,15e6:10e6, not “{list}”."))
    })?;
    carriers.sort_by(|a, b| a.centre.total_cmp(&b.centre));
    // Carriers may be packed a little closer than their channels are wide.
    let overlap = |pair: &[Carrier]| {
        pair[1].centre - pair[0].centre <= 0.4 * (pair[0].bandwidth + pair[1].bandwidth)
    };
    match carriers.windows(2).any(overlap) {
        true => Err(Error(
            "Two of the channels overlap. Each is its centre and its whole width.".into(),
        )),
        false => Ok(carriers),
    }
}

/// The setting's value for carriers in fractions of fs, in megahertz where the rate allows.
pub fn to_text(carriers: &[Carrier], sample_rate_hz: Option<f64>) -> String {
    let narrowest = carriers
        .iter()
        .map(|carrier| carrier.bandwidth)
        .filter(|width| *width > 0.0)
        .reduce(f64::min);
    let (unit, suffix) =
        sample_rate_hz.filter(|rate| *rate >= 1e6).map_or((1.0, ""), |rate| (rate / 1e6, "e6"));
    let decimals = 2 - (narrowest.unwrap_or(1e-3) * unit).log10().floor() as i32;
    let number = |share: f64| format!("{}{suffix}", rounded(share * unit, decimals.max(0)) + 0.0);
    let item = |carrier: &Carrier| match carrier.bandwidth {
        0.0 => number(carrier.centre),
        width => format!("{}:{}", number(carrier.centre), number(width)),
    };
    carriers.iter().map(item).collect::<Vec<_>>().join(",")
}
