// A run as one HTML file that needs nothing else.

import type { Picture, FitResult, View } from '../viewer.ts';
import { el, table } from './dom.ts';

const PICTURES = ['spectrum', 'convergence', 'am-am', 'am-pm', 'ccdf', 'rounds', 'constellation'] as const;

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

function picture(shown: FitResult, name: Picture | 'ccdf'): HTMLElement[] {
  const plot = name === 'ccdf' ? shown.ccdf() : shown.plot(name, 'seconds');
  const width = name === 'spectrum' || name === 'convergence' ? 940 : 470;
  const view: View = { width, height: 360, theme: 'light', hidden: [], zoom: undefined, standalone: true };
  const figure = el('figure');
  figure.innerHTML = plot.svg(view);
  return plot.isEmpty ? [] : [figure];
}

export function htmlReport(shown: FitResult): string {
  const { source, run, verdict, caveat, notes, figures, comparison, deployment } = shown.summary();
  const rows = figures.map(({ label, before, value, unit, basis }) => [
    label,
    `${before === undefined ? '' : `${before} → `}${value} ${unit}`,
    basis,
  ]);
  const [headings, ...models] = comparison;
  const texts = [source, run, verdict, ...deployment, ...notes.map((note) => note.message), caveat];
  const body = el(
    'body',
    {},
    el('h1', {}, 'DPD Playground report'),
    ...texts.map((text) => el('p', {}, text)),
    table('Figures', ['Figure', 'Value', 'Basis'], rows),
    ...(headings ? [table('Models', headings, models)] : []),
    ...PICTURES.flatMap((name) => picture(shown, name)),
    table('Settings', ['Setting', 'Value'], [...new URLSearchParams(shown.settings)]),
  );
  return `${HEAD}${body.outerHTML}</html>\n`;
}
