// Hovering over a plot reads its values, dragging zooms, and a double click zooms back out.

import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import type { Plot, View, Zoom } from '../viewer.ts';

type Point = [number, number];
type Pointing = PointerEvent & { currentTarget: HTMLElement };

export function Swatch({ colour, mark = 'dots' }: { colour: string; mark?: string }) {
  return <span class={`swatch ${mark}`} style={{ color: colour }} />;
}

function box([x0, y0]: Point, [x1, y1]: Point) {
  return {
    left: Math.min(x0, x1),
    top: Math.min(y0, y1),
    width: Math.abs(x0 - x1),
    height: Math.abs(y0 - y1),
  };
}

function placeOf({ currentTarget, clientX, clientY }: Pointing): Point {
  const { left, top } = currentTarget.getBoundingClientRect();
  return [clientX - left, clientY - top];
}

function ReadOut({ plot, view, at }: { plot: Plot; view: View; at: Point }) {
  const reading = plot.readOut(view, ...at);
  if (!reading) return null;
  const x = reading.x_px;
  return (
    <>
      <div class="cursor" style={{ left: x }} />
      <div
        class="card read-out"
        style={x < view.width / 2 ? { left: x + 12 } : { right: view.width - x + 12 }}
      >
        <strong>{reading.heading}</strong>
        {reading.rows.map(({ name, colour, text }) => (
          <div>
            <Swatch colour={colour} />
            {name}
            <b>{text}</b>
          </div>
        ))}
      </div>
    </>
  );
}

interface Props {
  plot: Plot;
  view: View;
  onZoom: (zoom: Zoom | undefined) => void;
  children: ComponentChildren;
}

export function PlotArea({ plot, view, onZoom, children }: Props) {
  const [at, setAt] = useState<Point>();
  const [anchor, setAnchor] = useState<Point>();
  function press(event: Pointing): void {
    // A control that lies on the plot keeps its own pointer.
    if (event.button !== 0 || (event.target as Element).closest('button, [role=slider]')) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    setAnchor(placeOf(event));
    setAt(placeOf(event));
  }
  function release(event: Pointing): void {
    const zoom = anchor && plot.zoomTo(view, ...anchor, ...placeOf(event));
    setAnchor(undefined);
    if (zoom) onZoom(zoom);
  }
  return (
    <div
      class="area"
      onPointerDown={press}
      onPointerMove={(event) => setAt(placeOf(event))}
      onPointerUp={release}
      onPointerCancel={() => setAnchor(undefined)}
      // A finger leaves as it lifts, and its reading should stay.
      onPointerLeave={({ pointerType }) => pointerType !== 'touch' && setAt(undefined)}
      onDblClick={() => onZoom(undefined)}
    >
      {children}
      {at &&
        (anchor ? (
          <div class="selection" style={box(anchor, at)} />
        ) : (
          <ReadOut plot={plot} view={view} at={at} />
        ))}
    </div>
  );
}
