//! The drive that would make an amplifier model linear, found sample by sample.

use dpd_model::Model;
use dpd_model::reference::clip;
use dpd_signal::Complex64;
use dpd_signal::metrics::energy;

use super::Goal;
use crate::Host;

/// The step h of the iterative target. The amplifier's slope is about 1 here, and the iteration
/// converges wherever it is between 0 and 2/h.
const STEP: f64 = 0.8;
const MOST_ITERATIONS: usize = 30;

/// The iterative target is found for this many samples at once, which stay in the cache.
const BLOCK: usize = 8192;

/// u ← u − h·(PA(u) − gain·x), for as long as that lowers the error by more than `negligible`.
pub async fn ideal_drive(
    host: &dyn Host,
    amplifier: &dyn Model,
    signal: &[Complex64],
    goal: &Goal<'_>,
    negligible: f64,
) -> Vec<Complex64> {
    let mut ideal = Vec::with_capacity(signal.len());
    // The ends of a block are wrong, as the model sees zeros beyond them, and that creeps inward.
    let margin = 3 * amplifier.reach();
    for start in (0..signal.len()).step_by(BLOCK) {
        let (first, end) = (start.saturating_sub(margin), signal.len().min(start + BLOCK));
        let wanted = goal.amplify(&signal[first..signal.len().min(end + margin)]);
        let kept = start - first..end - first;
        let error_of = |drive: &[Complex64]| {
            let mut error = amplifier.apply(drive);
            error.iter_mut().zip(&wanted).for_each(|(error, wanted)| *error -= wanted);
            error
        };
        let (mut drive, mut error) = (wanted.clone(), error_of(&wanted));
        for _ in 0..MOST_ITERATIONS {
            // A stop is left for the training to notice.
            if host.checkpoint().await.is_err() {
                return goal.amplify(signal);
            }
            let next: Vec<_> = drive
                .iter()
                .zip(&error)
                .map(|(u, error)| clip(u - STEP * error, goal.limit))
                .collect();
            let next_error = error_of(&next);
            let gained = energy(&error[kept.clone()]) - energy(&next_error[kept.clone()]);
            if gained > 0.0 {
                (drive, error) = (next, next_error);
            }
            if gained.is_nan() || gained <= negligible * energy(&wanted[kept.clone()]) {
                break;
            }
        }
        ideal.extend(&drive[kept]);
    }
    ideal
}
