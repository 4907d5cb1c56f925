// Nothing is lost unasked, a setting stays where it was made, and unfinished is unfinished.

import { expect, test } from 'vitest';
import { chooseExample, openFiles } from '../../www/src/app/captures.ts';
import { stopAll } from '../../www/src/app/checks.ts';
import { adjust, chooseView, undo } from '../../www/src/app/controls.ts';
import { run, take } from '../../www/src/app/fits.ts';
import { goToLesson } from '../../www/src/app/history.ts';
import { sweepPower, takeBackOff } from '../../www/src/app/power.ts';
import { shownSoFar, togglePause } from '../../www/src/app/runner.ts';
import { stage } from '../../www/src/app/scenes.ts';
import { FitResult } from '../../www/src/viewer.ts';
import { files } from './engine.ts';
import { Tab } from './tab.ts';

const shownTime = ({ app }: Tab) => app.shown.value?.time;

async function afterARun(fragment = '', capture?: string): Promise<Tab> {
  const tab = new Tab(fragment);
  if (capture) await tab.settle(openFiles(tab.app, files(capture)));
  await tab.settle(run(tab.app));
  return tab;
}

async function change(tab: Tab, name: string, value: string): Promise<void> {
  adjust(tab.app, tab.live, name, value);
  await tab.settle();
}

async function duringARace(): Promise<Tab> {
  const tab = new Tab('view=compare');
  await tab.settle();
  void run(tab.app);
  await tab.wait(60);
  return tab;
}

test.each(['unrelated', 'bad'])(
  'the capture “%s” is not opened, and the last result stays, also over a reload',
  async (name) => {
    const tab = await afterARun('sample-rate=100', 'A');
    const [time, address] = [shownTime(tab), tab.address];
    await tab.settle(openFiles(tab.app, files(name)));
    expect([shownTime(tab), tab.app.runState.value]).toEqual([time, 'failed']);
    tab.reload();
    await tab.settle();
    expect([shownTime(tab), tab.address, tab.app.outOfDate.value]).toEqual([time, address, []]);
  },
);

test.each([
  ['standard', 'lte'],
  ['channels', '0:0.2'],
  ['bandwidth', '0.1'],
  ['limit', '−45'],
])('setting %s keeps the fit, and measures it again', async (name, value) => {
  const tab = await afterARun('', 'A');
  const time = shownTime(tab);
  await change(tab, name, value);
  const measuredBy = new URLSearchParams(tab.app.fit.value?.value.settings).get(name);
  expect([shownTime(tab), tab.app.outOfDate.value]).toEqual([time, []]);
  expect(measuredBy).toBe(value.replace('−', '-'));
});

test.each<[string, (tab: Tab) => unknown]>([
  ['another run', ({ app }) => run(app)],
  ['another example', ({ app }) => chooseExample(app, 'rapp')],
  ['another capture', ({ app }) => openFiles(app, files('B'))],
  ['a slider', ({ app, live }) => adjust(app, live, 'drive', '3')],
])('Undo brings back the result that %s has replaced', async (_, replace) => {
  const tab = await afterARun('example=thermal');
  const before = [shownTime(tab), tab.address];
  await tab.settle(Promise.resolve(replace(tab)));
  expect(shownTime(tab)).not.toBe(before[0]);
  undo(tab.app);
  await tab.settle();
  expect([shownTime(tab), tab.address]).toEqual(before);
});

test('the positions of a slider push no run out of Recent runs', async () => {
  const tab = await afterARun();
  for (let runs = 1; runs < 12; runs++) await tab.settle(run(tab.app));
  const runs = tab.app.recent.records.value;
  for (let drive = 1; drive <= 14; drive++) await change(tab, 'drive', String(drive / 2));
  expect(tab.app.recent.records.value).toEqual(expect.arrayContaining(runs));
  const last = shownTime(tab);
  tab.reload();
  expect(shownTime(tab)).toBe(last);
});

test.each([
  ['bandwidth', ['0.1', '0.15', '0.25', '0.3']],
  ['crest', ['6', '7', '8', '10']],
  ['carriers', ['2', '3', '5', '6']],
])('a drag of the slider of %s is one step of the history', async (name, values) => {
  const tab = await afterARun();
  const [at, time] = [tab.at, shownTime(tab)];
  for (const value of values) {
    adjust(tab.app, tab.live, name, value);
    await tab.wait(100);
  }
  await tab.settle();
  expect([tab.at, tab.address]).toEqual([at + 1, expect.stringContaining(`${name}=${values[3]}`)]);
  tab.go(-1);
  expect(shownTime(tab)).toBe(time);
});

test('each grip on a slider is one step, even if it rests', async () => {
  const tab = await afterARun();
  const { at } = tab;
  for (const drives of [['1', '2', '3'], ['4']]) {
    tab.live.hand.hold(true);
    for (const drive of drives) await change(tab, 'drive', drive);
    tab.live.hand.hold(false);
  }
  expect(tab.at).toBe(at + 2);
});

test('the page goes on while the browser refuses to write its history', async () => {
  const tab = await afterARun();
  tab.refusesHistory = true;
  await change(tab, 'layers', '2');
  tab.refusesHistory = false;
  await tab.settle(run(tab.app));
  expect([tab.address, tab.app.outOfDate.value]).toEqual(['layers=2', []]);
});

test('points that were chosen on one capture do not go to the next', async () => {
  const tab = await afterARun('layers=2', 'A');
  await tab.settle(sweepPower(tab.app));
  await tab.settle(takeBackOff(tab.app, '6'));
  await tab.settle(take(tab.app, 'gmp', '10'));
  expect(tab.address).toMatch(/back-off=6.*predistorter=gmp/);
  tab.reload();
  await tab.settle(openFiles(tab.app, files('B')));
  expect(tab.address).toBe('layers=2');
});

test('a predistorter that was stated does go to the next capture', async () => {
  const tab = await afterARun('terms=5', 'A');
  await change(tab, 'predistorter', 'mp');
  await tab.settle(openFiles(tab.app, files('B')));
  expect(tab.address).toBe('predistorter=mp');
});

test('a race has its own budget and task, and Fit keeps its own and its result', async () => {
  const tab = await afterARun('iterations=20', 'A');
  const time = shownTime(tab);
  chooseView(tab.app, 'compare');
  await change(tab, 'passes', '5');
  await change(tab, 'task', 'correction');
  await tab.settle(run(tab.app));
  const race = tab.address;
  tab.reload();
  chooseView(tab.app, 'fit');
  await tab.settle();
  expect([tab.address, shownTime(tab)]).toEqual(['iterations=20', time]);
  chooseView(tab.app, 'compare');
  expect(tab.address).toBe(race);
});

test('a race goes on when a slider moves, and is then out of date', async () => {
  const tab = await duringARace();
  await change(tab, 'drive', '3');
  expect(tab.app.shown.value?.value.isPartial).toBe(false);
  expect(tab.app.outOfDate.value).toEqual(['Drive (dB) was “0”']);
});

test('a race that a lesson ends is said to have ended, and is kept', async () => {
  const tab = await duringARace();
  goToLesson(tab.app, 'lesson=memory&step=1');
  await tab.settle(stage(tab.app, { query: '', does: 'run' }, new AbortController().signal));
  expect(tab.app.interruption.value).toMatch(/race was stopped/);
  goToLesson(tab.app, undefined);
  expect(tab.app.shown.value?.value.isPartial).toBe(true);
});

test('a paused run is shared as partial, and an earlier release’s link is read so', async () => {
  const tab = await afterARun();
  void run(tab.app);
  await tab.wait(60);
  togglePause(tab.app);
  const reopened = (fit: unknown) =>
    FitResult.fromLink((fit as FitResult).link('', false).url.slice(1));
  expect(reopened(tab.app.fit.value?.value).isPartial).toBe(true);
  expect(shownSoFar(tab.app)?.value.isPartial).toBe(true);
});

test.each([
  [false, true],
  [true, false],
])('if a lesson’s run is stopped (%s), its scene is whole: %s', async (isStopped, isWhole) => {
  const tab = new Tab();
  goToLesson(tab.app, 'lesson=memory&step=1');
  const staged = stage(tab.app, { query: '', does: 'run' }, new AbortController().signal);
  while (!tab.app.run.value?.draft) await tab.wait(20);
  if (isStopped) stopAll(tab.app);
  expect(await tab.settle(staged)).toBe(isWhole);
});

test('Run does not take the old value of a control whose text was refused', async () => {
  const tab = await afterARun();
  const time = shownTime(tab);
  await change(tab, 'layers', 'abc');
  await tab.settle(run(tab.app));
  expect([shownTime(tab), tab.app.trouble.value?.message]).toEqual([
    time,
    expect.stringContaining('abc'),
  ]);
  await change(tab, 'layers', '2');
  await tab.settle(run(tab.app));
  expect(shownTime(tab)).not.toBe(time);
});

test('runs are named by what differs, or by the user', async () => {
  const tab = await afterARun('', 'A');
  const names = () => tab.app.recent.runs.value.map(({ name }) => name);
  await tab.settle(run(tab.app));
  expect(names()).toEqual(['A (2)', 'A']);
  await change(tab, 'layers', '2');
  await tab.settle(run(tab.app));
  expect(names()).toEqual(['Layers 2', 'Layers 4 (2)', 'Layers 4']);
  await change(tab, 'name', '<b>small</b>');
  tab.reload();
  expect([names(), tab.app.outOfDate.value]).toEqual([['<b>small</b>', 'A (2)', 'A'], []]);
});

test('the address says which panel is open, and a wrong name is refused', async () => {
  const tab = await afterARun('layers=2&panel=deploy');
  expect([tab.address, tab.app.fit.value?.comparison?.isWhole]).toEqual([
    'layers=2&panel=deploy',
    true,
  ]);
  tab.visit('layers=3&panel=nothing');
  expect([tab.address, tab.app.trouble.value?.message]).toEqual([
    'layers=3',
    expect.stringContaining('“panel” must be'),
  ]);
});

test('a reload keeps the theme and the word length', () => {
  const stored = new Map([
    ['dpd-playground.preferences', '{"version":1,"theme":"dark","bits":12}'],
  ]);
  const tab = new Tab('', stored);
  tab.app.preferences.choose({ bits: 10 });
  tab.reload();
  expect(tab.app.preferences.chosen.value).toEqual({ theme: 'dark', bits: 10 });
});
