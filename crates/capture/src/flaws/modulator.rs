//! The other order of an image: the transmitter makes it, and it goes through the amplifier.

use std::ops::Range;

use dpd_model::Unknown;
use dpd_model::polynomial::{Detail, Direction, Regression};
use dpd_signal::Complex64;

use super::mirror::{Mirror, TAPS};

const STEPS: usize = 2;
/// The change of a tap by which the model's slope is measured.
const NUDGE: f64 = 2e-3;

/// What a model puts out behind the image that explains `output` best. It starts from `taps`.
pub fn behind_image(
    input: &[Complex64],
    output: &[Complex64],
    runs: &[Range<usize>],
    taps: [Complex64; TAPS],
) -> Option<Vec<Complex64>> {
    let sent = |taps: [Complex64; TAPS]| -> Vec<_> {
        Mirror { taps, ..Mirror::default() }
            .of(input)
            .iter()
            .zip(input)
            .map(|(a, b)| a + b)
            .collect()
    };
    let fitted = |drive: &[Complex64], directions: &[Direction]| {
        let mut regression = Regression::new(drive, output, runs, Detail::Brief);
        regression.directions = directions;
        regression.solve()
    };
    let moved = |mut taps: [Complex64; TAPS], part: usize, by: f64| {
        taps[part / 2] += by * [Complex64::ONE, Complex64::I][part % 2];
        taps
    };
    let (mut taps, mut polynomial) = (taps, fitted(&sent(taps), &[])?.0);
    for _ in 0..STEPS {
        let drive = sent(taps);
        let modelled = &polynomial.apply(&drive);
        let slope = |part: usize| {
            let other = polynomial.apply(&sent(moved(taps, part, NUDGE)));
            Box::new(move |n: usize| (other[n] - modelled[n]) / NUDGE) as Direction
        };
        let directions: Vec<_> = (0..2 * TAPS).map(slope).collect();
        let remainder = fitted(&drive, &directions)?.1;
        let unknown =
            |part: usize| Unknown { column: 2 * part, value: 0.0, ridge: 1e3 * remainder.noise };
        let (steps, _) = remainder.solve(&(0..2 * TAPS).map(unknown).collect::<Vec<_>>())?;
        taps = steps.iter().enumerate().fold(taps, |taps, (part, &by)| moved(taps, part, by));
        polynomial = fitted(&sent(taps), &[])?.0;
    }
    Some(polynomial.apply(&sent(taps)))
}
