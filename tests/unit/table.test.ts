// The table of models: its rows, what keeps them, and its link.

import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { chooseExample, openFiles } from '../../www/src/app/captures.ts';
import { set } from '../../www/src/app/controls.ts';
import { run } from '../../www/src/app/fits.ts';
import { closeTable } from '../../www/src/app/history.ts';
import { addRow, linkTo, pasteLinks, takeRow, type Entry } from '../../www/src/app/rows.ts';
import { stop } from '../../www/src/app/runner.ts';
import { clearTable, isTaken, keepRun, labelled } from '../../www/src/app/table.ts';
import { removeRow, renameRow, restoreRows, shownRows } from '../../www/src/app/table.ts';
import { Scores, openTableLink, tableLink } from '../../www/src/viewer.ts';
import { files } from './engine.ts';
import { Tab } from './tab.ts';

const KEY = 'dpd-playground.table';
const OF_A_RUN = ['Cascade', 'Memory polynomial', 'Generalised memory polynomial'];
const STATED: Entry = { kind: 'trained', name: 'FPGA', form: 'predistorter=gmp&delays=0..2' };

const names = ({ app }: Tab) => shownRows(app).map(({ figures }) => figures.name);
const captures = ({ app }: Tab) => [...new Set(labelled(shownRows(app)).map((own) => own.capture))];
const row = ({ app }: Tab, at: number) => shownRows(app)[at];
const stored = (name: string) => readFileSync(`tests/browser/stored/${name}`, 'utf8').trim();

async function runOn(tab: Tab, capture?: string): Promise<Tab> {
  if (capture) await tab.settle(openFiles(tab.app, files(capture)));
  await tab.settle(run(tab.app));
  return tab;
}

async function withStated(capture?: string, tab = new Tab()): Promise<Tab> {
  await runOn(tab, capture);
  await tab.settle(addRow(tab.app, STATED));
  return tab;
}

test('a row stays beside its run’s own rows through another capture and a reload', async () => {
  const tab = await runOn(await withStated('A'), 'B');
  expect(names(tab)).toEqual([...OF_A_RUN, 'FPGA', ...OF_A_RUN]);
  tab.reload();
  await tab.settle();
  expect(names(tab)).toEqual([...OF_A_RUN, 'FPGA', ...OF_A_RUN]);
  expect(captures(tab)).toEqual(['A', 'B']);
});

test('runs on one capture are told apart by what differs', async () => {
  const tab = await runOn(new Tab(), 'A');
  keepRun(tab.app);
  set(tab.app, 'layers', '2');
  await runOn(tab);
  expect(captures(tab)).toEqual(['A, Layers 4', 'A, Layers 2']);
});

test('a row that is stopped or refused adds nothing, and fails no run', async () => {
  const tab = await runOn(new Tab(), 'A');
  const adding = addRow(tab.app, STATED);
  await tab.wait(60);
  stop(tab.app);
  await tab.settle(adding);
  const wrong = addRow(tab.app, { kind: 'waveform', name: 'bad', files: files('bad') });
  await expect(tab.settle(wrong)).rejects.toThrow('bad cannot be scored');
  expect([tab.app.kept.rows.value, tab.app.runState.value]).toEqual([[], 'done']);
});

test('rows are named, removed and brought back', async () => {
  const tab = await runOn(new Tab());
  renameRow(tab.app, row(tab, 0).id, 'Ours');
  removeRow(tab.app, row(tab, 1).id);
  expect(names(tab)).toEqual(['Ours', OF_A_RUN[2]]);
  clearTable(tab.app);
  expect(names(tab)).toEqual(OF_A_RUN);
  restoreRows(tab.app);
  expect(names(tab)).toEqual(['Ours', OF_A_RUN[2]]);
});

test('each row of a run is taken without training, and is then the only one that is', async () => {
  const tab = await withStated('A');
  const time = tab.app.fit.value?.time;
  for (const at of [3, 2, 1, 0]) {
    await tab.settle(takeRow(tab.app, row(tab, at)));
    const taken = shownRows(tab.app).filter((own) => isTaken(tab.app, own));
    expect([taken, tab.app.fit.value?.time]).toEqual([[row(tab, at)], time]);
  }
});

test('a row of an example is taken after its run has been forgotten', async () => {
  const tab = await withStated();
  chooseExample(tab.app, 'rapp');
  await tab.settle();
  tab.app.recent.clear();
  await tab.settle(takeRow(tab.app, row(tab, 3)));
  expect(tab.app.fit.value?.value.settings).toMatch(/delays=0\.\.2.*example=thermal/);
});

test('a row of files that are not open asks for them', async () => {
  const tab = await runOn(await withStated('A'), 'B');
  await expect(tab.settle(takeRow(tab.app, row(tab, 3)))).rejects.toThrow('Open that capture');
  await tab.settle(openFiles(tab.app, files('A')));
  await tab.settle(takeRow(tab.app, row(tab, 3)));
  expect(isTaken(tab.app, row(tab, 3))).toBe(true);
});

test('a link shows its table apart from the reader’s, and names no capture or signal', async () => {
  const tab = new Tab();
  await runOn(tab, 'secret-capture');
  keepRun(tab.app);
  set(tab.app, 'input', 'secret-signal');
  await runOn(tab);
  const link = linkTo(shownRows(tab.app), '').url.slice(1);
  expect(openTableLink(link)).not.toContain('secret-');

  const reader = new Tab(link);
  reader.reload();
  expect([reader.address, reader.app.visit.value.table?.rows.length]).toEqual([link, 6]);
  closeTable(reader.app);
  expect([reader.address, names(reader)]).toEqual(['', []]);
  reader.go(-1);
  expect(reader.app.visit.value.table?.rows).toHaveLength(6);
});

test('links are pasted all or none, and once each', async () => {
  const sender = await withStated('A', new Tab('name=Alice'));
  const result = sender.app.fit.value?.value.link('https://a.example/', false).url ?? '';
  const table = linkTo(shownRows(sender.app), '').url;
  const tab = new Tab();
  expect(() => pasteLinks(tab.app, `${table} ${result.slice(0, -9)}`)).toThrow(/2 of 2.*cut short/);
  expect(names(tab)).toEqual([]);
  pasteLinks(tab.app, `Mine is ${result}&panel=deploy.\n${table}\n${result}`);
  expect(names(tab)).toEqual(['Alice', ...OF_A_RUN, 'FPGA']);
  expect(shownRows(tab.app).every(({ figures }) => figures.made?.startsWith('From a'))).toBe(true);
});

test.each(['[', '{"rows":7}', '{"rows":[{"name":7}]}'])(
  'a link that holds %s is refused',
  (json) => {
    const { app } = new Tab(tableLink(json, '').url.slice(1));
    expect(app.trouble.value?.message).toBe('This link is whole, but does not hold a table.');
  },
);

test('what version 1 stored and linked opens whole', () => {
  const tab = new Tab(stored('table-link-v1.txt'), new Map([[KEY, stored('table-v1.json')]]));
  const [kept, linked] = [tab.app.kept.rows.value, tab.app.visit.value.table?.rows ?? []];
  for (const rows of [kept, linked])
    expect(new Scores(labelled(rows)).csv()).toMatch(
      /\r\n"GMP, order 7, depth 3",(APA,)?152,347,-31.36,/,
    );
  expect(kept.map(({ form }) => form !== undefined)).toContain(true);
});

test('a newer page’s table is left alone, and a damaged row is left out', async () => {
  const newer = JSON.stringify({ version: 2, rows: [] });
  const tab = await withStated('A', new Tab('', new Map([[KEY, newer]])));
  expect([names(tab).length, tab.storage.get(KEY)]).toEqual([4, newer]);
  const rows = [null, { ...row(tab, 0), figures: { parameters: 'many' } }, row(tab, 3)];
  expect(names(new Tab('', new Map([[KEY, JSON.stringify({ version: 1, rows })]])))).toEqual([
    'FPGA',
  ]);
});

test('a row passes by the figure of its standard, and a bound is called a bound', () => {
  const scores = new Scores([
    { aclr_predicted_db: -46, worst_channel_db: -44, limit_db: -45, aclr_amplifier_alone_db: -50 },
    { aclr_predicted_db: -46, limit_db: -45, aclr_amplifier_alone_db: -56 },
  ]);
  expect(scores.cells().slice(1)).toEqual([
    ['', '-46.0', '-50.0', '-44.0', 'fails -45'],
    ['', '-46.0', '< -56.0', '', 'passes -45'],
  ]);
  expect(scores.latex()).toContain('$< -56.0$');
});

test('Greek symbols in a name are set as formulas, which pdfLaTeX has', () => {
  const latex = new Scores([{ name: 'ΔGRU, μ ≤ 2, Müller', parameters: 2 }]).latex();
  expect(latex).toContain('{$\\Delta$GRU, $\\mu$ $\\leq$ 2, Müller} & $2$');
});

test('names stay text in the saved tables', () => {
  const scores = new Scores([
    { name: '=1+1', capture: '@a_b', parameters: 2, made: 'x\n\\input{y}' },
    { name: '-3 dB & 5%', capture: 'B' },
  ]);
  expect(scores.csv()).toContain("\r\n'=1+1,'@a_b,2,");
  expect(scores.csv()).toContain("\r\n'-3 dB & 5%,B,,");
  expect(scores.latex()).toContain('{@{}l@{\\quad}l@{\\quad}r@{}}');
  expect(scores.latex()).toContain('{=1+1} & {@a\\_b} & $2$ \\\\\n{-3 dB \\& 5\\%} & {B} & --');
  expect(scores.latex()).toContain('\n% =1+1: x \\input{y}\n');
});
