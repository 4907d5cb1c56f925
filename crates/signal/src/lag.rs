//! Finds the whole number of samples by which one signal trails another, however large.
//!
//! Any overlap of two signals begins at the start of one of them. So the opening of each is slid
//! along the other, block by block, until it matches: memory is constant, and so is time when the
//! lag is small.

use num_complex::Complex64;

use crate::correlation::Correlation;
use crate::fft::{Fft, load};
use crate::metrics::{energy, inner_product, peak};

const MAX_TEMPLATE: usize = 8192;
/// A correlation that ends the search.
const CONVINCING: f64 = 0.8;
/// Matches this close to the best are repeats of a periodic signal; the nearest is taken.
const TIE: f64 = 0.98;

/// A repeat that leaves at most this many times the best one's error is as good.
const EQUAL_ERROR: f64 = 1.3;
/// What interpolating a summit may be wrong by, as an error.
const ROUGHNESS: f64 = 2e-4;
/// Correlations that differ by less are equal.
const ROUNDING: f64 = 1e-9;

/// What is compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    /// The complex samples.
    Waveform,
    /// The magnitude, which survives a frequency offset, phase drift and swapped I and Q.
    Envelope,
}

/// y\[n\] resembles x\[n − lag\].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Match {
    /// In samples; positive if y is late.
    pub lag: i64,
    /// The magnitude of the correlation coefficient, from 0 to 1.
    pub correlation: f64,
}

/// The best match of `y` against `x`; of equally good ones, that with the smallest lag.
pub fn find(x: &[Complex64], y: &[Complex64], feature: Feature) -> Match {
    let len = (x.len().min(y.len()) / 2).min(MAX_TEMPLATE);
    if len < 2 {
        return Match::default();
    }
    let mut forward = Scan::new(x, y, len, feature);
    let mut backward = Scan::new(y, x, len, feature);
    let (mut best, mut repeats) = (Match::default(), false);
    while best.correlation < CONVINCING {
        let late = forward.next_block();
        let early = backward.next_block().map(|found| Match { lag: -found.lag, ..found });
        if late.is_none() && early.is_none() {
            break;
        }
        for found in late.into_iter().chain(early) {
            let nearer = found.lag.abs() < best.lag.abs();
            let margin = if nearer { TIE } else { 1.0 / TIE };
            if found.correlation > best.correlation * margin {
                best = found;
            }
        }
        repeats |= forward.repeats || backward.repeats;
    }
    if repeats && feature == Feature::Waveform && best.correlation >= CONVINCING {
        best.lag = among_repeats(x, y, best.lag);
    }
    best
}

/// Tones match nearly as well a whole period off. What tells the periods apart, such as a preamble
/// or a marker, may be small and anywhere, so the whole signals are compared.
fn among_repeats(x: &[Complex64], y: &[Complex64], found: i64) -> i64 {
    let correlation = Correlation::new(x, y, 0.5);
    let errors = || correlation.summits().map(|(lag, height)| (lag, 1.0 - height * height));
    let Some((_, own)) = errors().find(|(lag, _)| (lag - found).abs() <= 1) else { return found };
    let least = errors().map(|(_, error)| error).fold(own, f64::min);
    let equals = errors().filter(|&(_, error)| error <= EQUAL_ERROR * least + ROUGHNESS);
    equals.min_by_key(|(lag, _)| lag.abs()).map_or(found, |(lag, _)| lag)
}

/// The opening of one signal on its way along another.
struct Scan<'a> {
    along: &'a [Complex64],
    scale: f64,
    feature: Feature,
    /// It has zero mean and unit energy.
    template: Vec<Complex64>,
    /// Its conjugate transform, as long as a block.
    weights: Vec<Complex64>,
    template_start: usize,
    position: usize,
    /// Whether the last block had several convincing matches.
    repeats: bool,
    fft: Fft,
}

impl<'a> Scan<'a> {
    fn new(source: &[Complex64], along: &'a [Complex64], len: usize, feature: Feature) -> Self {
        let size = (4 * len).next_power_of_two();
        let scale = inverse_peak(source);
        // Leading silence matches nothing.
        let active = source.iter().position(|sample| (sample * scale).norm_sqr() > 0.01);
        let template_start = active.unwrap_or(0).min(source.len() - len);
        let mut template = source[template_start..][..len].to_vec();
        extract(&mut template, scale, feature);
        let mean = template.iter().sum::<Complex64>() / len as f64;
        template.iter_mut().for_each(|value| *value -= mean);
        let norm = energy(&template).sqrt().max(1e-6);
        template.iter_mut().for_each(|value| *value /= norm);

        let mut weights = template.clone();
        weights.resize(size, Complex64::ZERO);
        let mut fft = Fft::new(size);
        fft.forward(&mut weights);
        weights.iter_mut().for_each(|value| *value = value.conj());
        let scale = inverse_peak(along);
        let (position, repeats) = (0, false);
        Self { along, scale, feature, template, weights, template_start, position, repeats, fft }
    }

    /// The feature of `len` samples from `start` on.
    fn stretch(&self, start: i64, len: usize) -> Vec<Complex64> {
        let mut stretch = vec![Complex64::ZERO; len];
        load(&mut stretch, self.along, start);
        extract(&mut stretch, self.scale, self.feature);
        stretch
    }

    /// The top of the slope that goes on from `start` in this direction. A narrow signal's match is
    /// many samples wide, so the end of a block may cut it.
    fn uphill(&self, mut start: i64, mut score: f64, direction: i64) -> (i64, f64) {
        let len = self.template.len();
        loop {
            let next = self.stretch(start + direction, len);
            let variation = variation(energy(&next), next.iter().sum(), len);
            let next_score = inner_product(&self.template, &next).norm() / variation.sqrt();
            if next_score.is_nan() || next_score <= score + ROUNDING {
                return (start, score);
            }
            (start, score) = (start + direction, next_score);
        }
    }

    fn next_block(&mut self) -> Option<Match> {
        let (size, len) = (self.weights.len(), self.template.len());
        let places = (self.along.len() - len + 1).checked_sub(self.position).filter(|&n| n > 0)?;
        let first = self.position as i64;
        let block = self.stretch(first, size);
        let mut products = block.clone();
        self.fft.forward(&mut products);
        products.iter_mut().zip(&self.weights).for_each(|(value, weight)| *value *= weight);
        self.fft.inverse(&mut products);

        let mut sum: Complex64 = block[..len].iter().sum();
        let mut squares = energy(&block[..len]);
        let scores: Vec<f64> = (0..places.min(size - len))
            .map(|place| {
                let variation = variation(squares, sum, len);
                sum += block[place + len] - block[place];
                squares += block[place + len].norm_sqr() - block[place].norm_sqr();
                (products[place].norm_sqr() / variation).sqrt()
            })
            .collect();

        let lag_of = |start: i64| start - self.template_start as i64;
        self.position += scores.len();
        let best = scores.iter().copied().fold(0.0, f64::max);
        let is_summit = |place: usize| {
            let around = &scores[place.saturating_sub(1)..scores.len().min(place + 2)];
            scores[place] >= TIE * best && around.iter().all(|&score| score <= scores[place])
        };
        let summits = (0..scores.len()).filter(|&place| is_summit(place));
        self.repeats = best >= CONVINCING && summits.clone().nth(1).is_some();
        let place = summits.min_by_key(|&place| lag_of(first + place as i64).abs())?;
        let (start, score) = match (first + place as i64, scores[place]) {
            (start, score) if place == 0 => self.uphill(start, score, -1),
            (start, score) if place + 1 == scores.len() => self.uphill(start, score, 1),
            inside => inside,
        };
        Some(Match { lag: lag_of(start), correlation: score.min(1.0) })
    }
}

/// The energy of `len` samples about their mean.
fn variation(squares: f64, sum: Complex64, len: usize) -> f64 {
    (squares - sum.norm_sqr() / len as f64).max(1e-9)
}

fn inverse_peak(signal: &[Complex64]) -> f64 {
    1.0 / peak(signal).max(f64::MIN_POSITIVE)
}

fn extract(samples: &mut [Complex64], scale: f64, feature: Feature) {
    for sample in samples {
        *sample *= scale;
        if feature == Feature::Envelope {
            *sample = sample.norm_sqr().sqrt().into();
        }
    }
}
