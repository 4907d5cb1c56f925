// Brings into view what the user asks for, or what a lesson points at.

import { signal } from '@preact/signals';
import { useEffect, useRef } from 'preact/hooks';
import type { Panel } from '../app/desk.ts';
import { choosePanel } from '../app/panels.ts';
import { app } from './app.ts';

/** `at` is a test id. While the lesson asks, words that would answer are left out. */
export const pointer = signal<{ at?: string; isAsking?: boolean; isCovered?: boolean }>({});

/** The reference and the class for the element with this test id. */
export function usePointed<Target extends Element>(id: string) {
  const target = useRef<Target>(null);
  const isPointed = pointer.value.at === id;
  useEffect(() => {
    // On a phone the lesson covers the lower part of the screen.
    if (isPointed)
      target.current?.scrollIntoView({
        block: matchMedia('(width < 800px)').matches ? 'start' : 'nearest',
      });
  }, [pointer.value]);
  return [target, isPointed ? `pointed ${pointer.value.isCovered ? 'covered' : ''}` : ''] as const;
}

/** Scrolling to the end of a taller panel would take its tabs off the screen. */
const MOST_OF_A_SCREEN = 0.85;

/** Opens a panel, and scrolls as far as is needed to see it. The keyboard goes on from its tab. */
export function showPanel(panel: Panel): void {
  choosePanel(app, panel);
  // Once it is drawn.
  setTimeout(() => {
    document.getElementById(`tab-${panel}`)?.focus({ preventScroll: true });
    const card = document.querySelector('#details > .card');
    const isTall = card !== null && card.clientHeight > MOST_OF_A_SCREEN * innerHeight;
    card?.scrollIntoView({ block: isTall ? 'start' : 'nearest' });
  });
}
