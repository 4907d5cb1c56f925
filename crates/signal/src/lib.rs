//! I/Q signals: alignment, spectra, metrics, test signals and virtual amplifiers.
//!
//! A signal is a slice of [`Complex64`]. Frequencies are in cycles per sample, delays in samples.
//!
//! ```
//! use dpd_signal::amplifier::{Kind, VirtualAmplifier};
//! use dpd_signal::channels::Channels;
//! use dpd_signal::{metrics::aclr, ofdm::Ofdm, spectrum::welch};
//!
//! let input = Ofdm::default().generate();
//! let output = VirtualAmplifier::new(Kind::Rapp).play(&input, 1);
//!
//! let channels = Channels::estimate(&welch(&input, 2048));
//! let leakage = |signal| aclr(&welch(signal, 2048), &channels).unwrap().mean_db();
//! assert!(leakage(&input) < -50.0 && leakage(&output) > -40.0);
//! ```

pub mod align;
pub mod amplifier;
pub mod carrier;
pub mod channels;
pub mod delay;
pub mod faults;
mod fft;
pub mod lag;
pub mod metrics;
pub mod ofdm;
pub mod resample;
pub mod sketch;
pub mod spectrum;

pub use num_complex::Complex64;
