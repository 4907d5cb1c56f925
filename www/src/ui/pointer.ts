// What a lesson points at is outlined, and brought into view.

import { signal } from '@preact/signals';
import { useEffect, useRef } from 'preact/hooks';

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
