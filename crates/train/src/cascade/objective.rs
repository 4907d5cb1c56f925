//! A model on a back end, as the objective that optimisers see.

use std::ops::Range;
use std::sync::Arc;

use async_trait::async_trait;
use dpd_model::{Backend, BackendError, Gram, Planes, Problem, Span};
use dpd_optim::{Batch, Errors, Objective, Stop};
use dpd_results::Error;

use super::ridge::{Ridge, Term};
use super::{Settling, Training, Uneven};
use crate::{Host, Signals, Split};

/// Products of rows are cheaper than filter taps by about this factor, entry for entry.
const GRAM_ENTRIES_PER_TAP: usize = 16;

/// The mean power that an error is divided by, in each part of the split.
#[derive(Clone, Copy, Debug)]
struct Powers {
    train: f64,
    validation: f64,
}

pub struct CascadeObjective<'a> {
    host: &'a dyn Host,
    backend: &'a mut dyn Backend,
    split: Split,
    powers: Powers,
    ridge: Ridge,
    ridge_terms: Vec<Term>,
    problem: Arc<Problem>,
    reach: usize,
    taps: usize,
    settling: Settling,
    uneven: Option<&'a Uneven>,
}

fn failed(error: BackendError) -> Stop {
    Stop::Failed(error.0)
}

fn size(batch: &Batch) -> f64 {
    batch.iter().map(Range::len).sum::<usize>() as f64
}

impl<'a> CascadeObjective<'a> {
    pub async fn load(
        host: &'a dyn Host,
        backend: &'a mut dyn Backend,
        training: &Training<'a>,
    ) -> Result<Self, Error> {
        let Training { signals, through, start, ridge, settling, uneven } = training.clone();
        let train = signals.power(&signals.split.train);
        let validation = signals.power(&signals.split.validation);
        let Signals { input, target, split, .. } = signals;
        if !(train > 0.0 && validation > 0.0) {
            return Err(Error(
                "The training or the validation part of the capture is silent. Cut the silence \
                 off, or change the training share."
                    .into(),
            ));
        }
        let input = Planes::new(input);
        let target = Planes::new(target);
        let problem = Arc::new(Problem { shape: start.shape, input, target, through });
        backend.load(problem.clone()).await?;
        let reach = problem.reach();
        let taps = problem.taps();
        let powers = Powers { train, validation };
        let ridge_terms = ridge.terms(&start.shape);
        Ok(Self {
            host,
            backend,
            split,
            powers,
            ridge,
            ridge_terms,
            problem,
            reach,
            taps,
            settling,
            uneven,
        })
    }

    /// The back end's weights at a point.
    fn single(&self, x: &[f64]) -> Vec<f32> {
        let whole = self.uneven.map(|uneven| uneven.scattered(x));
        whole.as_deref().unwrap_or(x).iter().map(|&weight| weight as f32).collect()
    }

    /// Of rows with an entry for each of the back end's weights, those of the optimiser's.
    fn own_columns(&self, rows: Vec<f64>) -> Vec<f64> {
        match self.uneven {
            Some(uneven) => uneven.own_columns(&rows),
            None => rows,
        }
    }

    /// The training error with the ridge, as a power ratio, at each of `points`.
    pub async fn relative_values(&mut self, points: &[&[f64]]) -> Result<Vec<f64>, Stop> {
        let all = 0..self.terms();
        let values = self.values(points, std::slice::from_ref(&all)).await?;
        Ok(values.iter().map(|value| value / self.powers.train).collect())
    }

    fn spans(&self, batch: &Batch) -> Vec<Span> {
        let first = self.split.train.start;
        batch.iter().map(|run| Span { start: first + run.start, len: run.len() }).collect()
    }

    /// Groups spans into calls short enough that the host can stop the run between them.
    fn calls(&self, spans: Vec<Span>, work: impl Fn(Span) -> usize) -> Vec<Vec<Span>> {
        let (mut calls, mut load) = (Vec::<Vec<Span>>::new(), 0);
        for span in spans {
            load += work(span);
            match calls.last_mut() {
                Some(call) if load <= self.backend.work_per_call() => call.push(span),
                _ => {
                    calls.push(vec![span]);
                    load = work(span);
                }
            }
        }
        calls
    }

    fn sum_calls(&self, spans: Vec<Span>) -> Vec<Vec<Span>> {
        let longest = (self.backend.work_per_call() / self.taps).max(1);
        let pieces = spans.into_iter().flat_map(|span| span.pieces(longest)).collect();
        self.calls(pieces, |span| span.len * self.taps)
    }

    fn probe_calls(&self, probes: &Batch, gram_entries: usize) -> Vec<Vec<Span>> {
        let work = |probe: Span| 2 * (probe.len + self.reach) * self.taps;
        self.calls(self.spans(probes), |probe| work(probe) + gram_entries / GRAM_ENTRIES_PER_TAP)
    }

    async fn losses(&mut self, points: &[&[f64]], spans: Vec<Span>) -> Result<Vec<f64>, Stop> {
        let population: Vec<_> = points.iter().map(|x| self.single(x)).collect();
        let mut totals = vec![0.0; points.len()];
        for call in self.sum_calls(spans) {
            let work = call.iter().map(|span| span.len * self.taps).sum::<usize>();
            let at_once = (self.backend.work_per_call() / work.max(1)).max(1);
            for (members, totals) in population.chunks(at_once).zip(totals.chunks_mut(at_once)) {
                self.host.checkpoint().await?;
                let losses = self.backend.losses(members, &call).await.map_err(failed)?;
                totals.iter_mut().zip(losses).for_each(|(total, loss)| *total += loss);
            }
        }
        Ok(totals)
    }

    async fn mean_loss(&mut self, x: &[f64], samples: Range<usize>) -> Result<f64, Stop> {
        let count = samples.len() as f64;
        Ok(self.losses(&[x], vec![Span::of(samples)]).await?[0] / count)
    }

    fn penalty(&self, x: &[f64]) -> f64 {
        let distance = x.iter().zip(&self.ridge.anchor).map(|(x, anchor)| (x - anchor).powi(2));
        let terms = self.ridge_terms.iter().map(|term| self.ridge.value(term, x).powi(2));
        self.ridge() * distance.chain(terms).sum::<f64>()
    }

    fn penalty_gradient(&self, x: &[f64]) -> Vec<f64> {
        let twice = 2.0 * self.ridge();
        let mut gradient: Vec<_> =
            x.iter().zip(&self.ridge.anchor).map(|(x, anchor)| twice * (x - anchor)).collect();
        for term in &self.ridge_terms {
            let pull = twice * self.ridge.value(term, x);
            term.iter().for_each(|&(at, factor)| gradient[at] += pull * factor);
        }
        gradient
    }
}

#[async_trait(?Send)]
impl Objective for CascadeObjective<'_> {
    fn terms(&self) -> usize {
        self.split.train.len()
    }

    fn rows_per_term(&self) -> usize {
        2
    }

    fn margin(&self) -> usize {
        self.reach
    }

    fn validation_terms(&self) -> usize {
        self.split.validation.len()
    }

    fn negligible_gain(&self) -> f64 {
        self.settling.negligible_gain
    }

    fn patience(&self) -> Option<usize> {
        self.settling.patience
    }

    /// Peaks are rare, and they alone teach the top of each table.
    fn rarity(&self, terms: Range<usize>) -> f64 {
        let samples = self.problem.input.samples(self.spans(&[terms])[0].range());
        samples.map(|x| x.norm_sqr()).fold(0.0, f64::max)
    }

    fn ridge(&self) -> f64 {
        self.ridge.strength * self.powers.train
    }

    async fn values(&mut self, points: &[&[f64]], batch: &Batch) -> Result<Vec<f64>, Stop> {
        let losses = self.losses(points, self.spans(batch)).await?;
        Ok(losses
            .iter()
            .zip(points)
            .map(|(loss, x)| loss / size(batch) + self.penalty(x))
            .collect())
    }

    async fn gradient(&mut self, x: &[f64], batch: &Batch) -> Result<(f64, Vec<f64>), Stop> {
        let (weights, size) = (self.single(x), size(batch));
        let mut value = self.penalty(x);
        let mut gradient = self.penalty_gradient(x);
        for call in self.sum_calls(self.spans(batch)) {
            self.host.checkpoint().await?;
            let part = self.backend.gradient(&weights, &call).await.map_err(failed)?;
            value += part.loss / size;
            gradient
                .iter_mut()
                .zip(self.own_columns(part.gradient))
                .for_each(|(sum, part)| *sum += part / size);
        }
        Ok((value, gradient))
    }

    async fn rows(&mut self, x: &[f64], probes: &Batch) -> Result<Vec<f64>, Stop> {
        let (weights, mut rows) = (self.single(x), Vec::new());
        for call in self.probe_calls(probes, 0) {
            self.host.checkpoint().await?;
            let part = self.backend.rows(&weights, &call).await.map_err(failed)?;
            rows.extend(part.into_iter().map(f64::from));
        }
        Ok(self.own_columns(rows))
    }

    async fn gram(&mut self, x: &[f64], probes: &Batch) -> Result<Vec<f64>, Stop> {
        let weights = self.single(x);
        let mut gram = Gram::new(weights.len());
        for call in self.probe_calls(probes, x.len() * x.len()) {
            self.host.checkpoint().await?;
            self.backend.add_gram(&weights, &call, &mut gram).await.map_err(failed)?;
        }
        let mut gram = gram.into_symmetric();
        if let Some(uneven) = self.uneven {
            gram = uneven.own_gram(&gram);
        }
        // Methods add the plain ridge themselves, and divide by the probes' size.
        let scale = self.ridge() * size(probes);
        for term in &self.ridge_terms {
            for &(row, a) in term {
                term.iter().for_each(|&(column, b)| gram[row * x.len() + column] += scale * a * b);
            }
        }
        Ok(gram)
    }

    async fn errors(&mut self, x: &[f64], value: Option<f64>) -> Result<Errors, Stop> {
        let training = match value {
            Some(value) => (value - self.penalty(x)).max(0.0),
            None => self.mean_loss(x, self.split.train.clone()).await?,
        };
        let validation = self.mean_loss(x, self.split.validation.clone()).await?;
        Ok(Errors {
            training: training / self.powers.train,
            validation: validation / self.powers.validation,
        })
    }
}
