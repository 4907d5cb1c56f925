// A run as one HTML file that needs nothing else.

import { render } from 'preact';
import type { FitResult } from '../viewer.ts';
import { withLabels } from './field.tsx';
import { Table, typeset } from './parts.tsx';

const PICTURES = [
  'spectrum',
  'convergence',
  'am-am',
  'am-pm',
  'ccdf',
  'power',
  'rounds',
  'constellation',
] as const;

const HEAD = `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>DPD Playground report</title>
<style>
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; max-width: 60rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse; margin: 1rem 0 }
th, td { text-align: left; padding: .3rem 1.2rem .3rem 0; border-bottom: 1px solid #dde2e8 }
figure { display: inline-block; margin: .5rem 0; max-width: 100% }
svg { max-width: 100%; height: auto }
</style></head>`;

function picture(fit: FitResult, name: (typeof PICTURES)[number]) {
  const plot =
    name === 'ccdf'
      ? fit.ccdf()
      : name === 'power'
        ? fit.sweepPlot('aclr')
        : fit.plot(name, 'seconds');
  const width = name === 'spectrum' || name === 'convergence' ? 940 : 470;
  const svg = plot.svg({
    width,
    height: 360,
    theme: 'light',
    hidden: [],
    zoom: undefined,
    standalone: true,
  });
  return !plot.isEmpty && <figure dangerouslySetInnerHTML={{ __html: svg }} />;
}

export function htmlReport(fit: FitResult): string {
  const {
    source,
    run,
    verdict,
    caveat,
    notes,
    figures,
    comparison: [headings, ...models],
    deployment,
  } = fit.summary();
  const rows = figures.map(({ label, before, value, unit, basis }) => [
    label,
    `${before ? `${before} → ` : ''}${value} ${unit}`,
    basis,
  ]);
  const budget = fit.budget();
  const causes = budget?.rows.map(({ label, level, is_removed, remedy, advice }) => [
    label,
    level,
    is_removed ? remedy : '',
    advice,
  ]);
  const body = document.createElement('body');
  render(
    <>
      <h1>DPD Playground report</h1>
      <p>{source}</p>
      {[
        run,
        verdict,
        fit.sweepPlot('aclr').summary,
        ...deployment,
        ...notes.map((note) => note.message),
        caveat,
      ].map((text) => (
        <p>{typeset(withLabels(text))}</p>
      ))}
      <Table name="Figures" headings={['Figure', 'Value', 'Basis']} rows={rows} />
      {budget && <p>{typeset(budget.sentence)}</p>}
      {causes && (
        <Table
          name="Error budget"
          headings={['Cause', 'Level (dB)', 'Treatment', 'At the bench']}
          rows={causes}
        />
      )}
      {headings && <Table name="Models" headings={headings} rows={models} />}
      {PICTURES.map((name) => picture(fit, name))}
      <Table
        name="Settings"
        headings={['Setting', 'Value']}
        rows={[...new URLSearchParams(fit.settings)]}
      />
    </>,
    body,
  );
  return `${HEAD}${body.outerHTML}</html>\n`;
}
