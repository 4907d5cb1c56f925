// The spectrum, on which the channel plan is corrected by dragging its edges or by typing it.

import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { set } from '../app/controls.ts';
import type { Fit } from '../app/result.ts';
import { canOpen, given, isSynthetic } from '../app/source.ts';
import type { AxisEnd, Plot, View } from '../viewer.ts';
import { app } from './app.ts';
import { ErrorNotice, useAttempt } from './parts.tsx';
import { PlotCard } from './plot.tsx';

type Edges = [low: number, high: number][];
type Axis = [AxisEnd, AxisEnd];

/** The pixels that an arrow key moves a handle by. */
const KEYS: Record<string, number> = { ArrowLeft: -2, ArrowDown: -2, ArrowRight: 2, ArrowUp: 2 };

/** An edge stops short of its channel's other one, and pushes a neighbour's along. */
function moved(before: Edges, at: number, px: number, [[left, from], [right, to]]: Axis): Edges {
  const edges = structuredClone(before);
  const [number, side] = [Math.floor(at / 2), at % 2 === 1 ? 1 : 0] as const;
  const [channel, neighbour] = [edges[number], edges[number + 2 * side - 1]];
  if (!channel || px === 0) return before;
  const pixel = (to - from) / (right - left);
  const [lowest, highest] = side
    ? [channel[0], neighbour?.[1] ?? to]
    : [neighbour?.[0] ?? from, channel[1]];
  const wanted = channel[side] + px * pixel;
  if (channel[0] === channel[1]) channel.fill(Math.min(Math.max(wanted, from), to));
  else {
    const edge = (channel[side] = Math.min(Math.max(wanted, lowest + pixel), highest - pixel));
    if (neighbour && side) neighbour[0] = Math.max(neighbour[0], edge);
    if (neighbour && !side) neighbour[1] = Math.min(neighbour[1], edge);
  }
  return edges;
}

function Handles({
  plan,
  axis,
  onMoved,
}: {
  plan: { edges: Edges; unit: string };
  axis: Axis;
  onMoved: (edges: Edges) => void;
}) {
  const [dragged, setDragged] = useState<Edges>();
  useLayoutEffect(() => setDragged(undefined), [JSON.stringify(plan)]);
  const lastX = useRef(0);
  const edges = dragged ?? plan.edges;
  const [[left, from], [right, to]] = axis;
  const finish = () => dragged && onMoved(dragged);

  const handle = (value: number, at: number, all: number[]) => {
    const [isUpper, isTone, number] = [at % 2 === 1, value === all[at ^ 1], Math.floor(at / 2) + 1];
    const text = `${value.toPrecision(4)} ${plan.unit}`;
    return (
      <div
        class={isUpper ? 'upper' : 'lower'}
        role="slider"
        tabIndex={0}
        title={text}
        hidden={value < from || value > to || (isTone && isUpper)}
        style={{ left: left + ((value - from) / (to - from)) * (right - left) }}
        aria-label={
          isTone ? `Tone ${number}` : `${isUpper ? 'Upper' : 'Lower'} edge of channel ${number}`
        }
        aria-valuemin={from}
        aria-valuemax={to}
        aria-valuenow={value}
        aria-valuetext={text}
        onPointerDown={({ currentTarget, pointerId, clientX }) => {
          currentTarget.setPointerCapture(pointerId);
          lastX.current = clientX;
        }}
        onPointerMove={({ currentTarget, pointerId, clientX }) => {
          if (currentTarget.hasPointerCapture(pointerId))
            setDragged(moved(edges, at, clientX - lastX.current, axis));
          lastX.current = clientX;
        }}
        onKeyDown={(event) => {
          if (!(event.key in KEYS)) return;
          event.preventDefault();
          setDragged(moved(edges, at, KEYS[event.key] ?? 0, axis));
        }}
        onLostPointerCapture={finish}
        onKeyUp={finish}
      />
    );
  };
  return <div class="channel-handles">{edges.flat().map(handle)}</div>;
}

export function Spectrum({ fit, plot }: { fit: Fit; plot: Plot }) {
  const [isWanted, setWanted] = useState(false);
  const [problem, attempt] = useAttempt();
  const setChannels = (channels: string) => attempt(() => set(app, 'channels', channels));
  // A synthetic signal's channels are known, and a link has no capture to measure again.
  const plan = isSynthetic(fit.source) || !canOpen(fit.source) ? undefined : fit.value.plan();
  const isOpen = plan !== undefined && isWanted;
  const stated = given(app.desk.value.source.settings, 'channels');
  const text = isOpen ? (stated ?? fit.value.channelsSetting(plan.edges)) : '';
  const list = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => void (list.current && (list.current.value = text)), [text]);

  const toggle = plan && (
    <button aria-expanded={isOpen} onClick={() => setWanted(!isOpen)}>
      Channels{plan.guessed && ' (guessed)'}
    </button>
  );
  const handles = (view: View) => {
    const axis = isOpen && plot.xEnds(view);
    return (
      axis && (
        <Handles
          plan={plan}
          axis={axis}
          onMoved={(edges) => setChannels(fit.value.channelsSetting(edges))}
        />
      )
    );
  };
  return (
    <PlotCard
      id="spectrum"
      plot={plot}
      subject={fit.value.fingerprint}
      tools={toggle}
      overlay={handles}
    >
      {isOpen && (
        <div class="channel-editor">
          <label>
            Drag an edge, or type each centre:width
            <input
              ref={list}
              type="text"
              autocomplete="off"
              spellcheck={false}
              onChange={() => setChannels(list.current?.value ?? '')}
            />
          </label>
          {stated !== undefined && <button onClick={() => setChannels('')}>Guess again</button>}
          <ErrorNotice problem={problem} />
        </div>
      )}
    </PlotCard>
  );
}
