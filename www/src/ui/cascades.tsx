// The cascade as a diagram. Choosing a block shows what it has learnt.

import { useMemo, useState } from 'preact/hooks';
import type { Fit } from '../app/result.ts';
import { Cascades, type Diagram } from '../viewer.ts';
import { app } from './app.ts';
import { PlotCard } from './plot.tsx';

const BOXES = [
  ['Gain table', 44, 25, 76],
  ['Table filter', 132, 25, 82],
  ['Shaping filter', 108, 159, 98],
  ['Powers d·|d|ˡ', 52, 221, 104],
  ['Branch filters', 172, 221, 104],
] as const;
const SIGNALS = [
  ['x', 6, 46],
  ['v', 244, 34],
  ['v − x', 250, 154],
  ['d', 68, 168],
  ['−', 228, 122],
  ['+', 300, 46],
] as const;

const BLOCK = (
  <svg class="block" viewBox="0 0 330 270" role="img" aria-labelledby="block-about">
    <title id="block-about">
      Inside a block, the input x passes the gain table and the table filter, which gives v. The
      difference v − x passes the shaping filter, which gives d. Powers of d pass the branch
      filters, and are added to v.
    </title>
    <path d="M14 42H316M30 42V118H218M228 42V108M228 128V176H30V238H300V52" />
    <path class="arrow" d="M324 42l-9-4v8zM218 118l-9-4v8zM228 108l-4-9h8zM300 52l-4 9h8z" />
    <circle cx="228" cy="118" r="10" />
    <circle cx="300" cy="42" r="10" />
    {BOXES.map(([, x, y, width]) => (
      <rect x={x} y={y} width={width} height="34" rx="6" />
    ))}
    {BOXES.map(([name, x, y, width]) => (
      <text x={x + width / 2} y={y + 21}>
        {name}
      </text>
    ))}
    {SIGNALS.map(([name, x, y]) => (
      <text x={x} y={y}>
        {name}
      </text>
    ))}
  </svg>
);

export function InsideTheCascade({ fit: { value } }: { fit: Fit }) {
  const query = app.query.value;
  const cascades = useMemo(() => new Cascades(value, query), [value, query]);
  const diagrams = cascades.diagrams();
  const layout = JSON.stringify(diagrams);
  const [choice, choose] = useState({ layout, cascade: 0, block: 0 });
  const chosen = choice.layout === layout ? choice : { cascade: 0, block: 0 };
  const plots = useMemo(
    () => cascades.plots(chosen.cascade, chosen.block),
    [cascades, chosen.cascade, chosen.block],
  );

  const diagram = ({ name, blocks, skips }: Diagram, cascade: number) => {
    const button = (layer: number, at: number) => {
      const [block, label] = [
        layer * blocks + at,
        blocks > 1 ? `${layer + 1}.${at + 1}` : layer + 1,
      ];
      const isChosen = chosen.cascade === cascade && chosen.block === block;
      const onClick = () => choose({ layout, cascade, block });
      return (
        <button aria-label={`${name} block ${label}`} aria-pressed={isChosen} onClick={onClick}>
          {label}
        </button>
      );
    };
    const buttons = (layer: number) => Array.from({ length: blocks }, (_, at) => button(layer, at));
    const layers = skips.map((skip, layer) => (
      <div class={skip ? 'layer skips' : 'layer'}>{buttons(layer)}</div>
    ));
    const chain = (
      <div class="chain">
        <span class="port">in</span>
        {layers}
        <span class="port">out</span>
      </div>
    );
    return (
      <div class="diagram">
        <strong>{name}</strong>
        {chain}
      </div>
    );
  };
  return (
    <div class="stack">
      <p class="hint">
        Each block scales its input by a gain from a table, filters it, and adds filtered powers of
        the difference. Choose one to see what it has learnt.
      </p>
      <div id="diagrams" class="scrolls">
        {diagrams.map(diagram)}
      </div>
      <div id="block-plots" class="side-by-side">
        {BLOCK}
        {plots.map((plot, at) => (
          <PlotCard id={at === 0 ? 'table-gain' : 'filters'} plot={plot} />
        ))}
      </div>
    </div>
  );
}
