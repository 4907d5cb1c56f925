// Rounds at a bench, which writes over its files and does not use the page in order.

import { expect, test } from 'vitest';
import { openFiles, openNextRound } from '../../www/src/app/captures.ts';
import { set } from '../../www/src/app/controls.ts';
import { heldBack, makeWaveform } from '../../www/src/app/exports.ts';
import { run } from '../../www/src/app/fits.ts';
import { files, playedFiles, writeOverEveryFile } from './engine.ts';
import { Tab } from './tab.ts';

const fitOf = ({ app }: Tab) => app.fit.value ?? expect.fail('No fit is shown.');
const modelOf = (tab: Tab) => fitOf(tab).value.modelFile() ?? '';
const roundOf = (tab: Tab) => JSON.parse(modelOf(tab)).rounds.length;

async function exported(tab: Tab) {
  const waveform = await tab.settle(makeWaveform(tab.app, fitOf(tab), { format: ['csv', ''] }));
  return { name: waveform?.files[0].name, signal: JSON.parse(waveform?.about ?? '').signal };
}

async function afterRounds(count: number): Promise<Tab> {
  const tab = new Tab();
  await tab.settle(openFiles(tab.app, files('A')));
  await tab.settle(run(tab.app));
  for (let round = 1; round < count; round++) {
    await tab.settle(Promise.resolve(openNextRound(tab.app, playedFiles(modelOf(tab)))));
    await tab.settle(run(tab.app));
  }
  return tab;
}

async function dropAndRun(tab: Tab, ...drops: File[][]): Promise<void> {
  for (const dropped of drops) await tab.settle(openFiles(tab.app, dropped));
  await tab.settle(run(tab.app));
}

test('a bench may write over its files, and Export and the next round still work', async () => {
  const tab = await afterRounds(1);
  writeOverEveryFile();
  expect((await exported(tab)).signal).toBe('A');
  await tab.settle(openNextRound(tab.app, files("A'")));
  writeOverEveryFile();
  await tab.settle(run(tab.app));
  expect([tab.app.runState.value, roundOf(tab)]).toEqual(['done', 2]);
});

test('a file that has changed before it is read is named, and the result stays', async () => {
  const tab = await afterRounds(1);
  const [before, stale] = [fitOf(tab), files('B')];
  writeOverEveryFile();
  await tab.settle(openFiles(tab.app, stale));
  expect(tab.app.trouble.value?.message).toMatch(/^B cannot be read/);
  expect([fitOf(tab), tab.app.outOfDate.value]).toEqual([before, []]);
});

test('a round’s two files, dropped, are the next round of the original signal', async () => {
  const tab = await afterRounds(1);
  await dropAndRun(tab, playedFiles(modelOf(tab)));
  expect([roundOf(tab), (await exported(tab)).signal]).toEqual([2, 'A']);
});

test('Run waits for files that are still being looked at', async () => {
  const tab = await afterRounds(1);
  void openFiles(tab.app, playedFiles(modelOf(tab)));
  await tab.settle(run(tab.app));
  expect(roundOf(tab)).toBe(2);
});

test('the waveform of an earlier run goes on from that run', async () => {
  const tab = await afterRounds(1);
  const played = modelOf(tab);
  set(tab.app, 'layers', '2');
  await tab.settle(run(tab.app));
  await dropAndRun(tab, playedFiles(played));
  const { source, choices } = fitOf(tab);
  const runOf = (model = '') => JSON.parse(model).calibration.delay;
  expect([runOf(source.round?.model), choices]).toEqual([runOf(played), '']);
});

test.each([
  ['a reload', (tab: Tab) => (tab.reload(), tab)],
  ['a new visit', (tab: Tab) => new Tab('', tab.storage)],
])('after %s, a dropped round waits for the original signal', async (_, comeBack) => {
  const first = await afterRounds(2);
  const played = playedFiles(modelOf(first));
  const tab = comeBack(first);
  await dropAndRun(tab, played);
  expect(tab.app.recent.records.value).toHaveLength(2);
  await dropAndRun(tab, files('A'));
  expect([roundOf(tab), (await exported(tab)).signal]).toEqual([3, 'A']);
});

test('a reload, the original signal and Run leave round 3 as it is', async () => {
  const tab = await afterRounds(3);
  tab.reload();
  await dropAndRun(tab, files('A'));
  expect([roundOf(tab), heldBack(fitOf(tab))]).toEqual([3, undefined]);
  expect(tab.app.trouble.value?.code).toBe('round');
});

test('each round’s waveform has a name of its own', async () => {
  expect((await exported(await afterRounds(1))).name).toBe('predistorted-round-1');
  expect((await exported(await afterRounds(3))).name).toBe('predistorted-round-3');
});
