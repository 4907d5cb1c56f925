//! An amplifier's slow memory: bias, traps and heat follow the power of the recent past.
//!
//! It is a stage ahead of the amplifier's model, u = x·(1 + Σ c·|x|^k·(s − usual)), where s is |x|²
//! through one pole. Its few parameters are fitted by Gauss–Newton, with a polynomial behind it.

use std::f64::consts::PI;

use dpd_model::polynomial::{Detail, Direction, Polynomial, Regression};
use dpd_model::terms::{Factor, LONGEST_LAG, Term, TermSum, slow_power};
use dpd_model::{Remainder, Unknown};
use dpd_signal::Complex64;
use dpd_signal::metrics::{difference, energy};

use super::held_out::{Grid, SPECTRUM_SAMPLES, Split};

/// The samples that are fitted or held out, or the blocks of a narrow signal if those are more.
const SAMPLES: usize = 16_384;
const BLOCKS: usize = 400;
/// Shorter memory is the model's own.
const SHORTEST_LAG: f64 = 3.0;
/// A capture must hold this many time constants: more where they have to be told from a drift.
const LEAST_CYCLES: [usize; 2] = [8, 3];
const MOST_STATES: usize = 3;
/// The powers of the amplitude that a state may multiply.
const ORDERS: usize = 4;
/// The share of the held-out error that a state, or its higher orders, must explain.
const WORTHWHILE: f64 = 0.1;
/// Half waves of gain over the capture that are fitted alongside, so that a drift is no memory.
const DRIFTS: usize = 3;
const MOST_STEPS: usize = 10;
/// The steps end when the next would lower the error by less than this share.
const SETTLED: f64 = 0.01;
/// The variance that is expected of a gain for each unit of power, and of those of higher orders.
const VARIANCES: [f64; 2] = [1.0, 0.03];
/// The variance of what is not to move.
const HELD: f64 = 1e-12;
/// The change of drive by which the model's slope is measured.
const NUDGE: f64 = 0.01;

/// A stage ahead of an amplifier's model, whose gain follows the power of the recent past.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SlowMemory {
    /// What it adds to its input.
    pub terms: TermSum,
    /// What it made of the capture's input, from the state in which the capture began.
    pub sent: Vec<Complex64>,
    /// The error that it explains, against the output's power.
    pub share: f64,
    found: Found,
}

/// What a later search starts from.
#[derive(Clone, Debug, Default)]
pub struct Found {
    states: Vec<State>,
    /// No drift is fitted alongside, since the states explain all that is slow.
    is_all: bool,
}

#[derive(Clone, Debug)]
struct State {
    /// The time constant, in samples.
    lag: f64,
    /// The slow power before the first sample.
    start: f64,
    /// For each power of the amplitude.
    gains: Vec<Complex64>,
}

/// Some states, with the polynomial that suits them.
struct Trial {
    states: Vec<State>,
    polynomial: Polynomial,
    /// With any drift taken out.
    error: Vec<Complex64>,
}

struct Search<'a> {
    input: &'a [Complex64],
    output: &'a [Complex64],
    amplitudes: Vec<f64>,
    /// The power at which the stage changes nothing.
    usual: f64,
    grid: Grid,
    runs: Split,
    /// How many half waves of drift are fitted alongside.
    drifts: usize,
}

impl SlowMemory {
    /// A stage that was found elsewhere, so that its share is not known.
    pub fn given(terms: TermSum, sent: Vec<Complex64>) -> Self {
        Self { terms, sent, share: 0.0, found: Found::default() }
    }

    /// `None` unless it lowers the error on held-out samples. The input's peak is about 1. At the mean
    /// power of `usual` the stage changes nothing, so rounds that share that signal share its model.
    pub fn find(input: &[Complex64], output: &[Complex64], usual: &[Complex64]) -> Option<Self> {
        Self::find_from(&Found::default(), input, output, usual)
    }

    /// The same, if no gain drifts by itself. Heat that builds up over a long burst looks like a drift,
    /// and is otherwise left to that.
    pub(crate) fn find_all(input: &[Complex64], output: &[Complex64]) -> Option<Self> {
        Self::find_from(&Found { states: Vec::new(), is_all: true }, input, output, input)
    }

    /// The same from the states of an earlier search, which are then only refined.
    pub(crate) fn find_from(
        Found { states: start, is_all }: &Found,
        input: &[Complex64],
        output: &[Complex64],
        usual: &[Complex64],
    ) -> Option<Self> {
        let len = output.len().min(SPECTRUM_SAMPLES);
        let search = Search::new(&input[..len], &output[..len], usual, *is_all)?;
        let (error, best) = match start[..] {
            [] => search.grown()?,
            _ => search.refined(start).or_else(|| search.grown())?,
        };
        (!best.states.is_empty()).then(|| Self {
            terms: search.terms(&best.states),
            sent: sent(input, &best.states, search.usual),
            share: (error - search.held_out_energy(&best.error)) / search.held_out_energy(output),
            found: Found { states: best.states, is_all: *is_all },
        })
    }

    pub(crate) fn found(&self) -> Found {
        self.found.clone()
    }
}

fn sent(input: &[Complex64], states: &[State], usual: f64) -> Vec<Complex64> {
    let mut sent = input.to_vec();
    for state in states {
        let powers = slow_power(input, state.lag, state.start);
        for ((u, x), power) in sent.iter_mut().zip(input).zip(powers) {
            *u += x * state.gain(x.norm_sqr().sqrt().min(1.0)) * (power - usual);
        }
    }
    sent
}

impl State {
    fn gain(&self, amplitude: f64) -> Complex64 {
        self.gains.iter().rfold(Complex64::ZERO, |higher, gain| gain + higher * amplitude)
    }
}

impl<'a> Search<'a> {
    fn new(
        input: &'a [Complex64],
        output: &'a [Complex64],
        usual: &[Complex64],
        is_all: bool,
    ) -> Option<Self> {
        let grid = Some(Grid::new(input)).filter(|grid| grid.is_rich)?;
        let most = SAMPLES.max(BLOCKS * grid.block);
        let runs = Regression::runs(input, grid.inner.clone(), most, Regression::RUN);
        let runs = Split::of(runs).trained_on_peak(input);
        let amplitudes = input.iter().map(|x| x.norm_sqr().sqrt().min(1.0)).collect();
        let usual = energy(usual) / usual.len() as f64;
        Some(Self {
            input,
            output,
            amplitudes,
            usual,
            grid,
            runs,
            drifts: if is_all { 0 } else { DRIFTS },
        })
    }

    fn longest_lag(&self) -> f64 {
        let cycles = LEAST_CYCLES[usize::from(self.drifts == 0)];
        (self.input.len() / cycles).min(LONGEST_LAG) as f64
    }

    /// The held-out error without any state, and the trial with each state that pays.
    fn grown(&self) -> Option<(f64, Trial)> {
        let (mut best, mut suspect) = self.screened(Vec::new())?;
        let error = self.held_out_energy(&best.error);
        while let Some(lag) = suspect {
            let Some(better) = self.with_state(&best, lag) else { break };
            best = better;
            let has_room = best.states.len() < MOST_STATES;
            suspect = has_room.then(|| self.screened(best.states.clone())?.1).flatten();
        }
        Some((error, best))
    }

    /// The same error, and the trial that `start` leads to, if that pays.
    fn refined(&self, start: &[State]) -> Option<(f64, Trial)> {
        let (plain, _) = self.fitted(Vec::new(), Vec::new())?;
        let best = self.descended(start.to_vec(), &plain.polynomial)?;
        self.pays(&plain, &best).then(|| (self.held_out_energy(&plain.error), best))
    }

    fn pays(&self, before: &Trial, after: &Trial) -> bool {
        self.grid.pays(&self.runs.held_out, [&before.error, &after.error], WORTHWHILE)
    }

    /// The trial of `states`, and the time constant of one more if that promises enough.
    fn screened(&self, states: Vec<State>) -> Option<(Trial, Option<f64>)> {
        let lags = std::iter::successors(Some(SHORTEST_LAG), |lag| Some((2.5 * lag).round()));
        let lags: Vec<_> = lags.take_while(|&lag| lag <= self.longest_lag()).collect();
        let powers: Vec<_> =
            lags.iter().map(|&lag| slow_power(self.input, lag, self.usual)).collect();
        let mut directions: Vec<Direction> = Vec::new();
        for power in &powers {
            let swing = move |n: usize| self.output[n] * (power[n] - self.usual);
            directions.push(Box::new(swing));
            directions.push(Box::new(move |n| swing(n) * self.amplitudes[n]));
        }
        let (trial, remainder) = self.fitted(states, directions)?;
        let explained = |columns: std::ops::Range<usize>| {
            let own = columns.map(|column| self.unknown(&remainder, column, 0.0, VARIANCES[0]));
            Some(remainder.solve(&self.with_drifts(&remainder, own))?.1)
        };
        let gains =
            (0..lags.len()).filter_map(|at| Some((explained(4 * at..4 * at + 4)?, lags[at])));
        let (gain, lag) = gains.max_by(|a, b| a.0.total_cmp(&b.0))?;
        let promises =
            gain - explained(0..0)? > WORTHWHILE / 2.0 * self.training_energy(&trial.error);
        Some((trial, promises.then_some(lag)))
    }

    /// `known` with one more state, if that pays: first as a plain gain, then with all orders.
    fn with_state(&self, known: &Trial, lag: f64) -> Option<Trial> {
        let mut states = known.states.clone();
        states.push(State { lag, start: self.usual, gains: vec![Complex64::ZERO] });
        let plain = self.descended(states, &known.polynomial)?;
        let mut states = plain.states.clone();
        states.last_mut()?.gains.resize(ORDERS, Complex64::ZERO);
        let rich = self.descended(states, &plain.polynomial);
        let rich = rich.filter(|rich| self.pays(&plain, rich) || !self.pays(known, &plain));
        Some(rich.unwrap_or(plain)).filter(|best| self.pays(known, best))
    }

    /// The best trial along the steps from `states`.
    fn descended(&self, mut states: Vec<State>, polynomial: &Polynomial) -> Option<Trial> {
        let (mut best, mut least): (Option<Trial>, _) = (None, f64::INFINITY);
        for step in 0..MOST_STEPS {
            let last = best.as_ref().map_or(polynomial, |trial| &trial.polynomial);
            // A step in the time constants spoils the gains, so every other one is in those alone.
            let (trial, next, gain) = self.step(states, last, step % 2 == 1)?;
            let error = self.training_energy(&trial.error);
            if error < least {
                (best, least) = (Some(trial), error);
            }
            if gain < SETTLED * error {
                break;
            }
            states = next;
        }
        best
    }

    /// The trial of `states`, the states after one step, and what a step in all is expected
    /// to gain.
    fn step(
        &self,
        states: Vec<State>,
        last: &Polynomial,
        moves_lags: bool,
    ) -> Option<(Trial, Vec<State>, f64)> {
        let drive = sent(self.input, &states, self.usual);
        let modelled = last.apply(&drive);
        let lowered = last.apply(&drive.iter().map(|u| u * (1.0 - NUDGE)).collect::<Vec<_>>());
        // What the output gains when the drive is multiplied by 1 + change.
        let response = |n: usize, change: Complex64| {
            (modelled[n] - lowered[n]) / NUDGE * change.re + Complex64::I * modelled[n] * change.im
        };
        let courses: Vec<_> = states.iter().map(|state| self.courses(state)).collect();
        let (mut directions, mut priors): (Vec<Direction>, _) = (Vec::new(), Vec::new());
        for (state, [swing, with_lag, with_start]) in states.iter().zip(&courses) {
            for (order, gain) in state.gains.iter().enumerate() {
                for (unit, value) in [(Complex64::ONE, gain.re), (Complex64::I, gain.im)] {
                    let change =
                        move |n: usize| unit * self.amplitudes[n].powi(order as i32) * swing[n];
                    directions.push(Box::new(move |n| response(n, change(n))));
                    priors.push((value, VARIANCES[order.min(1)], false));
                }
            }
            for (course, variance, is_lag) in
                [(with_lag, 1.0, true), (with_start, self.usual.powi(2), false)]
            {
                let change = move |n: usize| state.gain(self.amplitudes[n]) * course[n];
                directions.push(Box::new(move |n| response(n, change(n))));
                priors.push((0.0, variance, is_lag));
            }
        }
        let (trial, remainder) = self.fitted(states.clone(), directions)?;
        let solved = |moves_lags: bool| {
            let own = priors.iter().enumerate().map(|(at, &(value, variance, is_lag))| {
                let variance = if is_lag && !moves_lags { HELD } else { variance };
                self.unknown(&remainder, 2 * at, value, variance)
            });
            remainder.solve(&self.with_drifts(&remainder, own))
        };
        let (steps, gain) = (solved(moves_lags)?.0, solved(true)?.1);
        let of_drifts = remainder.solve(&self.with_drifts(&remainder, [].into_iter()))?.1;
        Some((trial, self.moved(states, &steps), gain - of_drifts))
    }

    /// The swing of a state's slow power, and its derivatives by the logarithm of the time constant
    /// and by the start.
    fn courses(&self, &State { lag, start, .. }: &State) -> [Vec<f64>; 3] {
        let power = slow_power(self.input, lag, start);
        let against = |other: Vec<f64>, step: f64| -> Vec<_> {
            other.iter().zip(&power).map(|(other, own)| (other - own) / step).collect()
        };
        [
            power.iter().map(|power| power - self.usual).collect(),
            against(slow_power(self.input, lag * NUDGE.exp(), start), NUDGE),
            against(slow_power(self.input, lag, start + 1.0), 1.0),
        ]
    }

    fn moved(&self, mut states: Vec<State>, steps: &[f64]) -> Vec<State> {
        let mut steps = steps.iter().copied();
        let mut next = || steps.next().unwrap_or(0.0);
        for state in &mut states {
            state.gains.iter_mut().for_each(|gain| *gain += Complex64::new(next(), next()));
            let lag = state.lag * next().clamp(-0.7, 0.7).exp();
            state.lag = lag.round().clamp(SHORTEST_LAG, self.longest_lag());
            state.start = (state.start + next()).clamp(0.0, 1.0);
        }
        states
    }

    /// The drifts come first among the remainder's directions.
    fn fitted(&self, states: Vec<State>, own: Vec<Direction>) -> Option<(Trial, Remainder)> {
        let drive = sent(self.input, &states, self.usual);
        let drift = |waves: usize, n: usize| {
            self.output[n] * (PI * (waves * n) as f64 / self.output.len() as f64).cos()
        };
        let drifts = (1..=self.drifts).map(|waves| Box::new(move |n| drift(waves, n)) as Direction);
        let directions: Vec<_> = drifts.chain(own).collect();
        let mut regression =
            Regression::new(&drive, self.output, &self.runs.training, Detail::Brief);
        regression.directions = &directions;
        let (polynomial, remainder) = regression.solve()?;

        let mut error = difference(self.output, &polynomial.apply(&drive));
        let (weights, _) = remainder.solve(&self.with_drifts(&remainder, [].into_iter()))?;
        for (waves, weight) in (1..).zip(weights.chunks(2)) {
            for n in self.runs.all.iter().cloned().flatten() {
                error[n] -= Complex64::new(weight[0], weight[1]) * drift(waves, n);
            }
        }
        Some((Trial { states, polynomial, error }, remainder))
    }

    /// Neighbouring samples share their error, so a block counts as one.
    fn unknown(&self, remainder: &Remainder, column: usize, value: f64, variance: f64) -> Unknown {
        let ridge = remainder.noise * self.grid.block as f64 / variance;
        Unknown { column: 2 * self.drifts + column, value, ridge }
    }

    fn with_drifts(
        &self,
        remainder: &Remainder,
        own: impl Iterator<Item = Unknown>,
    ) -> Vec<Unknown> {
        let free = self.unknown(remainder, 0, 0.0, 1.0);
        own.chain((0..2 * self.drifts).map(|column| Unknown { column, ..free })).collect()
    }

    fn training_energy(&self, signal: &[Complex64]) -> f64 {
        self.runs.training.iter().map(|run| energy(&signal[run.clone()])).sum()
    }

    fn held_out_energy(&self, signal: &[Complex64]) -> f64 {
        self.runs.held_out.iter().map(|run| energy(&signal[run.clone()])).sum()
    }

    /// The usual power's share of each gain is a term without memory.
    fn terms(&self, states: &[State]) -> TermSum {
        let (mut terms, mut weights, mut steady) = (Vec::new(), Vec::new(), Vec::new());
        for state in states {
            steady.resize(steady.len().max(state.gains.len()), Complex64::ZERO);
            for (order, gain) in state.gains.iter().enumerate() {
                terms.push(Term::power(Factor::Slow, 0, state.lag as isize, order));
                weights.push(*gain);
                steady[order] -= gain * self.usual;
            }
        }
        terms.extend((0..steady.len()).map(|order| Term::power(Factor::Signal, 0, 0, order)));
        TermSum::new(terms, &[weights, steady].concat())
    }
}
