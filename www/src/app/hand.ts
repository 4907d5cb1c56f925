// A gesture on a slider is one step of the history, however many values it passes.

import { batch } from '@preact/signals';
import type { App } from './state.ts';

/** A slider that stands still this long has come to rest. */
const REST_MS = 300;

export class Hand {
  /** The entry of the history that the gesture has made. */
  private entry: string | undefined;
  private isHolding = false;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly app: App) {}

  /** While a pointer or a key is down, a rest does not end the gesture. */
  hold(isHolding: boolean): void {
    this.isHolding = isHolding;
    if (!this.app.isSliding.value) this.rest();
  }

  move(change: (isSameStep: boolean) => void): void {
    const { visit, isSliding } = this.app;
    const before = visit.value.id;
    batch(() => {
      isSliding.value = true;
      change(this.entry === before);
    });
    if (visit.value.id !== before) this.entry = visit.value.id;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.rest(), REST_MS);
  }

  private rest(): void {
    this.app.isSliding.value = false;
    if (!this.isHolding) this.entry = undefined;
  }
}
