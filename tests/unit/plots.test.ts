// What the viewer draws and says of results that are made up so that the answers are plain.

import { expect, test } from 'vitest';
import { Cascades, FitResult, StudyResult, type Plot } from '../../www/src/viewer.ts';

const fitOf = (report: object) => FitResult.fromJson(JSON.stringify({ report }));

/** The points of each curve that has this name. */
const pointsOf = (plot: Plot, name: string) =>
  plot
    .csv()
    .split('\r\n')
    .filter((row) => row.startsWith(`${name},`))
    .map((row) => row.split(',').slice(1).map(Number));

const spectrumAt = (sample_rate_hz?: number) =>
  fitOf({ source: { sample_rate_hz }, spectra: [{ trace: 'output', db: [-40, -10] }] });

test.each([
  [undefined, 100e6, 25],
  [100e6, undefined, 0.25],
  [1e6, 100e6, 0.25],
])('a run at %s S/s is overlaid on one at %s in the latter’s unit', (earlier, now, frequency) => {
  const shown = spectrumAt(now);
  const plot = shown.plot('spectrum', 'seconds');
  plot.underlay(spectrumAt(earlier).spectrumBeside(shown), 'Earlier', 0);
  expect(pointsOf(plot, 'Earlier')).toEqual([
    [-frequency, -40],
    [frequency, -10],
  ]);
});

const trials = [
  { label: 'L-BFGS(3)', x: 3, validation_db: -36, stop_reason: 'seconds' },
  { label: 'L-BFGS(10)', x: 10, validation_db: -16, stop_reason: null },
];
const underWay = () => StudyResult.fromJson(JSON.stringify({ kind: 'memory', planned: 2, trials }));

test('a fit that was stopped is no point of a study’s curve', () => {
  const [curve] = underWay().stopped().plots('seconds');
  expect(pointsOf(curve, 'Validation')).toEqual([[3, -36]]);
});

test('a link to a study that was under way is of a partial one', () => {
  const link = underWay().link('', 'seconds').url.slice(1);
  expect(StudyResult.fromLink(link).sentence('seconds')).toMatch(/^Stopped after 1 of 2 fits/);
});

test('a fit without its coefficients has no cascade to show', () => {
  expect(new Cascades(fitOf({ fit: {} }), '').diagrams()).toEqual([]);
});

test('a run’s line has its round, its predistorter, its back-off and its power', () => {
  const linearised = { back_off_db: 2, deployed: { kind: 'gmp', terms: 10 } };
  const { brief } = fitOf({ fit: {}, linearised, rounds: [{}, {}], output_dbm: 30 });
  expect(brief).toContain('round 2 · a GMP of 10 terms · 2.0 dB of back-off · 28.0 dBm');
});
