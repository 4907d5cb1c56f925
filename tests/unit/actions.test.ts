// Single paths that a random walk would seldom take, or could not judge.

import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openFiles, openNextRound } from '../../www/src/app/captures.ts';
import { canStopCheck, showFirstPicture, stopAll } from '../../www/src/app/checks.ts';
import { set } from '../../www/src/app/controls.ts';
import { heldBack } from '../../www/src/app/exports.ts';
import { run } from '../../www/src/app/fits.ts';
import { showResult } from '../../www/src/app/history.ts';
import { resultOf } from '../../www/src/app/recent-runs.ts';
import { problemOf } from '../../www/src/errors.ts';
import { FitResult, withSetting } from '../../www/src/viewer.ts';
import { files } from './engine.ts';
import { Tab } from './tab.ts';

const KEY = 'dpd-playground.runs';

async function afterARun(fragment = ''): Promise<Tab> {
  const tab = new Tab(fragment);
  await tab.settle(openFiles(tab.app, files('A')));
  await tab.settle(run(tab.app));
  return tab;
}

test('settings in the address are for the first capture that is opened, and for no other', async () => {
  const tab = await afterARun('sample-rate=100&layers=2');
  expect(tab.address).toBe('layers=2&sample-rate=100');
  await tab.settle(openFiles(tab.app, files('B')));
  expect(tab.address).toBe('layers=2');
});

test.each([
  ['A', 'sample-rate=100'],
  ['B', ''],
])('after a reload with no run, capture %s gets the settings “%s”', async (name, settings) => {
  const tab = new Tab();
  await tab.settle(openFiles(tab.app, files('A')));
  set(tab.app, 'sample-rate', '100');
  await tab.settle();
  tab.reload();
  await tab.settle(openFiles(tab.app, files(name)));
  expect([tab.app.fit.value?.value.fingerprint, tab.address]).toEqual([name, settings]);
});

test.each([
  ['A', "A'"],
  ["A'", 'A'],
])('a later round is whole again with %s and then %s', async (...names) => {
  const tab = await afterARun();
  await tab.settle(openNextRound(tab.app, files("A'")));
  await tab.settle(run(tab.app));
  const previous = tab.app.desk.value.source.round?.model;
  tab.reload();
  for (const [at, name] of names.entries()) {
    await tab.settle(openFiles(tab.app, files(name)));
    expect(heldBack(tab.app.fit.value as never) === undefined).toBe(names.indexOf('A') <= at);
  }
  await tab.settle(run(tab.app));
  expect(tab.app.fit.value?.source.round?.model).toBe(previous);
  expect(tab.app.fit.value?.value.fingerprint).toBe("A'");
});

test('a crash ends the run with its code and its last snapshot, and the next run works', async () => {
  const tab = await afterARun();
  void run(tab.app);
  await tab.wait(60);
  tab.engines[0].crash();
  await tab.settle();
  expect([
    tab.app.runState.value,
    tab.app.trouble.value?.code,
    tab.app.fit.value?.value.isPartial,
  ]).toEqual(['failed', 'crash', true]);
  await tab.settle(run(tab.app));
  expect([tab.app.runState.value, tab.app.fit.value?.value.isPartial]).toEqual(['done', false]);
});

test.each([
  ['alone', false],
  ['with a run that waits for it', true],
])('Stop ends a check %s, and the capture and the result from before stay', async (_, isRun) => {
  const tab = await afterARun('sample-rate=100');
  const before = [tab.app.fit.value, tab.app.desk.value.source, tab.address];
  void openFiles(tab.app, files('B'));
  if (isRun) void run(tab.app);
  await tab.wait(60);
  expect(canStopCheck(tab.app)).toBe(true);
  stopAll(tab.app);
  await tab.settle();
  expect([tab.app.fit.value, tab.app.desk.value.source, tab.address]).toEqual(before);
  expect([tab.app.runState.value, tab.app.outOfDate.value]).toEqual(['done', []]);

  tab.go(-1);
  await tab.settle();
  expect(tab.app.fit.value?.value.fingerprint).toBe('B');
});

test('a first check that is stopped waits for Run', async () => {
  const tab = new Tab();
  await tab.wait(20);
  stopAll(tab.app);
  await tab.wait(200);
  expect([tab.app.runState.value, tab.app.check.value?.problem?.code]).toEqual([
    'ready',
    'stopped',
  ]);
  await tab.settle(run(tab.app));
  expect([tab.app.runState.value, tab.app.check.value?.problem]).toEqual(['done', undefined]);
});

test('a check goes on when a setting of the model changes', async () => {
  const tab = new Tab();
  const { signal } = tab.app.opening.value?.controller ?? {};
  set(tab.app, 'layers', '2');
  await tab.settle();
  expect([signal?.aborted, tab.app.check.value?.choices]).toEqual([false, 'layers=2']);
});

test.each([
  ['', 'the picture'],
  ['example=rapp', undefined],
])('the first picture stands only for the first example: “%s”', (fragment, shown) => {
  const { app } = new Tab(fragment);
  showFirstPicture(app, JSON.stringify({ report: { source: { name: 'the picture' } } }));
  expect(app.fit.value?.value.name).toBe(shown);
});

test('a study that has not been run is ready, beside a fit that is done', async () => {
  const tab = await afterARun();
  set(tab.app, 'view', 'studies');
  await tab.settle();
  expect(tab.app.runState.value).toBe('ready');
});

test.each([
  ['setting', () => withSetting('', 'layers', '0')],
  ['link', () => FitResult.fromLink('result=1.9')],
  ['model', () => FitResult.fromJson('{}').withModel('model.json', new Uint8Array())],
])('Rust refuses with the code %s', async (code, action) => {
  expect(
    (
      await Promise.resolve()
        .then(() => void action())
        .catch(problemOf)
    )?.code,
  ).toBe(code);
});

test.each(['v1', 'v1-rounds', 'v2', 'v3'])(
  'a new run is added to the stored runs of runs-%s.json, and none of them is lost',
  async (name) => {
    const text = readFileSync(`tests/browser/stored/runs-${name}.json`, 'utf8');
    const tab = new Tab('', new Map([[KEY, text]]));
    await tab.settle(run(tab.app));
    const { version, runs } = JSON.parse(tab.storage.get(KEY) ?? '');
    expect([version, runs.slice(1)]).toEqual([3, JSON.parse(text).runs]);
    for (const record of runs.slice(1)) {
      showResult(tab.app, resultOf(record) as never);
      expect([tab.app.shown.value?.time, tab.app.outOfDate.value]).toEqual([record.time, []]);
    }
  },
);

test('what a later version stored is left alone', async () => {
  const text = '{"version":4,"runs":[]}';
  const tab = new Tab('', new Map([[KEY, text]]));
  await tab.settle(run(tab.app));
  expect([tab.storage.get(KEY), tab.app.recent.records.value.length]).toEqual([text, 1]);
});
