//! Real samples of an output at an intermediate frequency, as one converter takes them.

use dpd_signal::faults::correlation;
use dpd_signal::{Complex64, Fft};

use super::timing::Relation;
use crate::{Code, Finding};

/// A real part of the baseband signal resembles the input by at most 0.71 once it is made complex.
const WHOLE: f64 = 0.85;
const COMPARED: usize = 2048;

/// Puts the positive frequencies in the place of `y`, if they hold all of the input's signal.
pub(crate) fn make_complex(x: &[Complex64], y: &mut Vec<Complex64>) -> Option<Finding> {
    let is_real = |signal: &[Complex64]| signal.iter().all(|sample| sample.im == 0.0);
    let is_finite = |signal: &[Complex64]| signal.iter().all(|sample| sample.is_finite());
    (is_real(y) && !is_real(x) && is_finite(x) && is_finite(y)).then_some(())?;
    let mut analytic = y.clone();
    analytic.resize(y.len().next_power_of_two().max(2), Complex64::ZERO);
    let (mut fft, half) = (Fft::new(analytic.len()), analytic.len() / 2);
    fft.forward(&mut analytic);
    analytic[1..half].iter_mut().for_each(|bin| *bin *= 2.0);
    analytic[half..].fill(Complex64::ZERO);
    fft.inverse(&mut analytic);
    analytic.truncate(y.len());

    let relation = Relation::find(x, &analytic);
    let (own, other) = dpd_signal::align::facing(x, &analytic, relation.lag);
    let len = own.len().min(COMPARED);
    (correlation(&own[..len], &relation.restored(&other[..len])) > WHOLE).then_some(())?;
    *y = analytic;
    let message = "The output is real, at an intermediate frequency. Its positive frequencies were taken as I and Q.";
    Some(Finding::info(Code::Repair, message.into()))
}
