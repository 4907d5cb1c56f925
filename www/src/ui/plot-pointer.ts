// Hovering over a plot reads its values, dragging zooms, and a double click zooms back out.

import type { Plot, ReadOut, View, Zoom } from '../viewer.ts';
import { el } from './dom.ts';

export interface Pointed {
  seen: () => { plot: Plot; view: View } | undefined;
  zoom: (zoom: Zoom | undefined) => void;
}

export function swatch(colour: string, mark = 'dots'): HTMLElement {
  const element = el('span', { class: `swatch ${mark}` });
  element.style.color = colour;
  return element;
}

const px = (value: number) => `${String(value)}px`;

export function followPointer(area: HTMLElement, pointed: Pointed): void {
  const cursor = el('div', { class: 'cursor', hidden: '' });
  const readOut = el('div', { class: 'card read-out', hidden: '' });
  const selection = el('div', { class: 'selection', hidden: '' });
  area.append(cursor, selection, readOut);
  let anchor: [number, number] | undefined;

  function place(event: PointerEvent): [number, number] {
    const { left, top } = area.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  function show(reading: ReadOut | undefined): void {
    cursor.hidden = readOut.hidden = reading === undefined;
    if (!reading) return;
    const rows = reading.rows.map(({ name, colour, text }) =>
      el('div', {}, swatch(colour), name, el('b', {}, text)),
    );
    readOut.replaceChildren(el('strong', {}, reading.heading), ...rows);
    cursor.style.left = px(reading.x_px);
    const fits = reading.x_px + 12 + readOut.offsetWidth < area.clientWidth;
    readOut.style.left = px(Math.max(0, reading.x_px + (fits ? 12 : -12 - readOut.offsetWidth)));
  }

  function release(): void {
    anchor = undefined;
    selection.hidden = true;
  }

  area.addEventListener('pointerdown', (event) => {
    if (event.button !== 0) return;
    anchor = place(event);
    area.setPointerCapture(event.pointerId);
  });
  area.addEventListener('pointermove', (event) => {
    const [[x, y], seen] = [place(event), pointed.seen()];
    show(anchor ? undefined : seen?.plot.readOut(seen.view, x, y));
    if (!anchor) return;
    selection.hidden = false;
    Object.assign(selection.style, {
      left: px(Math.min(x, anchor[0])),
      top: px(Math.min(y, anchor[1])),
      width: px(Math.abs(x - anchor[0])),
      height: px(Math.abs(y - anchor[1])),
    });
  });
  area.addEventListener('pointerup', (event) => {
    const seen = pointed.seen();
    const zoom = anchor && seen?.plot.zoomTo(seen.view, ...anchor, ...place(event));
    release();
    if (zoom) pointed.zoom(zoom);
    else show(seen?.plot.readOut(seen.view, ...place(event)));
  });
  area.addEventListener('pointercancel', release);
  area.addEventListener('pointerleave', (event) => {
    // A finger leaves as it lifts, and its reading should stay.
    if (event.pointerType !== 'touch') show(undefined);
  });
  area.addEventListener('dblclick', () => {
    pointed.zoom(undefined);
  });
}
