//! The precision of figures.

/// A link stores figures to this many decimals. They are shown from the same, so that a link
/// reads exactly as its original did.
const STORED_DECIMALS: i32 = 2;

/// `value` to this many decimal places.
pub fn rounded(value: f64, decimals: i32) -> f64 {
    (value * 10f64.powi(decimals)).round() / 10f64.powi(decimals)
}

pub fn stored(figure: f64) -> f64 {
    rounded(figure, STORED_DECIMALS)
}
