//! I/Q imbalance, which adds a mirror image of a signal: s + β·conj(s).
//!
//! A receiver mirrors the amplifier's output, distortion and all. A transmitter's image goes
//! through the amplifier instead. The two differ only in that distortion, and are told apart by
//! which leaves a small model less to explain.

use num_complex::Complex64;

use crate::metrics::{energy, inner_product, ratio_db};
use crate::sketch::Sketch;

/// An input that is this close to its own mirror image, as symmetric tones are, shows none.
const LEAST_DISTINCT: f64 = 0.2;
/// An image below −55 dB is left alone, and so is one below this share of what a sketch leaves.
const NEGLIGIBLE: f64 = 3e-6;
const SHARE_OF_RESIDUAL: f64 = 0.1;

/// Where an I/Q image arose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// After the amplifier.
    Receiver,
    /// Before the amplifier.
    Transmitter,
    /// The image is too small to matter.
    Negligible,
}

/// The mirror image of the signal in an output.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Image {
    /// For a receiver's image, the output less β times its mirror image has none.
    pub beta: Complex64,
    /// Where it arose.
    pub origin: Origin,
}

impl Image {
    /// For an input and an output that face each other to within a sample. `mirror` gives the
    /// output's sample as the receiver mirrored it, which is its conjugate unless it was shifted in
    /// frequency since. `None` if an image could not be told from the signal.
    #[deprecated(note = "`dpd_capture::Capture` finds an image with all other flaws of a bench")]
    pub fn find(
        x: &[Complex64],
        y: &[Complex64],
        mirror: &dyn Fn(usize) -> Complex64,
    ) -> Option<Self> {
        let plain = Sketch::fit(x, &|n| y[n]);
        // The part of y that a regressor explains beyond the sketch, by the Frisch–Waugh theorem.
        // That holds only on the rows of the fit: on others, a splice would look like an image.
        let coefficient = |regressor: &dyn Fn(usize) -> Complex64| {
            let own = Sketch::fit(x, regressor);
            let (mut product, mut power) = (Complex64::ZERO, 0.0);
            for n in plain.rows() {
                let rest = regressor(n) - own.at(n);
                product += rest.conj() * (y[n] - plain.at(n));
                power += rest.norm_sqr();
            }
            Some(product / power).filter(|value| value.is_finite() && own.residual > LEAST_DISTINCT)
        };
        let beta = coefficient(mirror)?;
        let as_receiver = Sketch::fit(x, &|n| y[n] - beta * mirror(n)).residual;

        let gain = inner_product(x, y) / energy(x);
        let alpha = coefficient(&|n| gain * x[n].conj()).unwrap_or_default();
        let floor = |residual: f64| NEGLIGIBLE.max(SHARE_OF_RESIDUAL * residual);
        if beta.norm_sqr().max(alpha.norm_sqr()) < floor(plain.residual) {
            return Some(Self { beta, origin: Origin::Negligible });
        }
        // Compression shrinks the image less than the signal, so a larger α is tried too.
        let sent = |alpha: Complex64| x.iter().map(|x| x + alpha * x.conj()).collect::<Vec<_>>();
        let mut tried = [1.0, 1.06, 1.12]
            .map(|times| (Sketch::fit(&sent(alpha * times), &|n| y[n]).residual, alpha * times));
        tried.sort_by(|a, b| a.0.total_cmp(&b.0));
        Some(match tried[0] {
            (residual, beta) if residual < as_receiver => {
                Self { beta, origin: Origin::Transmitter }
            }
            _ => Self { beta, origin: Origin::Receiver },
        })
    }

    /// Its power against the signal's.
    pub fn level_db(&self) -> f64 {
        ratio_db(self.beta.norm_sqr(), 1.0)
    }
}
