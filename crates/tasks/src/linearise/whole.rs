//! Training with nothing held out. The highest peak of a signal may lie anywhere, and a
//! predistorter that has never met it emits 7 to 26 dB more than one that has.

use dpd_signal::Complex64;
use dpd_signal::activity::around_peak;
use dpd_train::{Signals, Split};

/// With the validation samples among those that train. Nothing is then left to choose among the
/// iterates but the error that they are trained on.
pub fn whole(mut signals: Signals) -> Signals {
    let split = &mut signals.split;
    split.train.end = split.validation.end;
    split.validation = split.train.clone();
    signals
}

/// All of a signal to train a predistorter on, and then samples that it has not seen. It needs no
/// measurement of them, so they are a part of the signal, backward and conjugated: another waveform
/// with the same spectrum. A second highest peak among them would end the training too soon.
pub fn with_unseen_part(signal: &[Complex64], usual: &Split) -> (Vec<Complex64>, Split) {
    let reach = usual.train.start;
    let len = signal.len().min(usual.validation.len() + 2 * reach);
    let is_peak_early = around_peak(signal, 1).start < signal.len() / 2;
    let part = if is_peak_early { &signal[signal.len() - len..] } else { &signal[..len] };
    let unseen = part.iter().rev().map(Complex64::conj);
    let lesson: Vec<_> = signal.iter().copied().chain(unseen).collect();
    let mut split = usual.clone();
    split.train = reach..signal.len() - reach;
    split.validation = signal.len() + reach..lesson.len() - reach;
    (lesson, split)
}
