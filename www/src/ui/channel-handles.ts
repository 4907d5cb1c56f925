// The edges of the channels, as handles that move along the spectrum by pointer or keyboard.

import type { AxisEnd } from '../viewer.ts';
import { arrange, el } from './dom.ts';

export type Edges = [low: number, high: number][];

/** What an arrow key moves a handle by. */
const KEY_STEP_PX = 2;
const KEYS: Record<string, number> = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };

export class ChannelHandles {
  readonly element = el('div', { class: 'channel-handles' });
  private edges: Edges = [];
  private unit = '';
  private axis: [AxisEnd, AxisEnd] | undefined;
  /** Two for each channel, kept between results so that the focus stays. */
  private readonly handles: HTMLElement[] = [];
  private readonly onMoved: (edges: Edges) => void;

  constructor(onMoved: (edges: Edges) => void) {
    this.onMoved = onMoved;
  }

  show(edges: Edges, unit: string): void {
    [this.edges, this.unit] = [structuredClone(edges), unit];
    while (this.handles.length < 2 * edges.length) this.handles.push(this.handle(this.handles.length));
    arrange(this.element, this.handles.slice(0, 2 * edges.length));
    this.place();
  }

  /** Without an argument, along the last axis. */
  place(axis = this.axis): void {
    this.axis = axis;
    if (!axis) return;
    const [[left, from], [right, to]] = axis;
    this.edges.flat().forEach((value, at, all) => {
      const [handle, isUpper] = [this.handles[at], at % 2 === 1];
      if (!handle) return;
      const isTone = value === all[at ^ 1];
      const number = String(Math.floor(at / 2) + 1);
      handle.hidden = value < from || value > to || (isTone && isUpper);
      handle.style.left = `${String(left + ((value - from) / (to - from)) * (right - left))}px`;
      handle.ariaLabel = isTone ? `Tone ${number}` : `${isUpper ? 'Upper' : 'Lower'} edge of channel ${number}`;
      [handle.ariaValueMin, handle.ariaValueMax, handle.ariaValueNow] = [String(from), String(to), String(value)];
      handle.title = handle.ariaValueText = `${value.toPrecision(4)} ${this.unit}`;
    });
  }

  private handle(at: number): HTMLElement {
    const handle = el('div', { class: at % 2 ? 'upper' : 'lower', role: 'slider', tabindex: '0' });
    let [lastX, hasMoved] = [0, false];
    const move = (px: number) => {
      hasMoved ||= px !== 0;
      this.move(at, px);
    };
    const finish = () => {
      if (hasMoved) this.onMoved(this.edges);
      hasMoved = false;
    };
    handle.addEventListener('pointerdown', (event) => {
      // The plot would take it for a zoom.
      event.stopPropagation();
      handle.setPointerCapture(event.pointerId);
      lastX = event.clientX;
    });
    handle.addEventListener('pointermove', (event) => {
      if (handle.hasPointerCapture(event.pointerId)) move(event.clientX - lastX);
      lastX = event.clientX;
    });
    handle.addEventListener('keydown', (event) => {
      const direction = KEYS[event.key];
      if (direction === undefined) return;
      event.preventDefault();
      move(direction * KEY_STEP_PX);
    });
    handle.addEventListener('lostpointercapture', finish);
    handle.addEventListener('keyup', finish);
    return handle;
  }

  /** An edge stops short of its channel's other one, and pushes a neighbour's along. */
  private move(at: number, px: number): void {
    const [number, side] = [Math.floor(at / 2), at % 2 === 1 ? 1 : 0] as const;
    const channel = this.edges[number];
    if (!this.axis || !channel) return;
    const [[left, from], [right, to]] = this.axis;
    const [pixel, neighbour] = [(to - from) / (right - left), this.edges[number + 2 * side - 1]];
    const [lowest, highest] = side ? [channel[0], neighbour?.[1] ?? to] : [neighbour?.[0] ?? from, channel[1]];
    const wanted = channel[side] + px * pixel;
    if (channel[0] === channel[1]) channel.fill(Math.min(Math.max(wanted, from), to));
    else {
      const edge = (channel[side] = Math.min(Math.max(wanted, lowest + pixel), highest - pixel));
      if (neighbour && side) neighbour[0] = Math.max(neighbour[0], edge);
      if (neighbour && !side) neighbour[1] = Math.min(neighbour[1], edge);
    }
    this.place();
  }
}
