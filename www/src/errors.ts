// Errors have a code for programs and a message for people.

import type { RustCode } from './viewer.ts';

export type Code = RustCode | 'load' | 'stopped' | 'predistorted';

export interface Problem {
  code: Code;
  message: string;
}

export function refusal(code: Code, message: string): Error & Problem {
  return Object.assign(new Error(message), { code });
}

/** Anything that was thrown without a code is a fault of the program's own. */
export function problemOf(error: unknown): Problem {
  const { code, message = String(error) } = (error ?? {}) as { code?: unknown; message?: string };
  return { code: typeof code === 'string' ? (code as Code) : 'crash', message };
}

/** Hears of a panic before the trap that follows it, and of anything else that goes uncaught. */
export function onCrash(report: (problem: Problem) => void): void {
  addEventListener('error', (event) =>
    report({ code: 'crash', message: problemOf(event.error ?? event).message }),
  );
  addEventListener('unhandledrejection', (event) =>
    report({ ...problemOf(event.reason), code: 'crash' }),
  );
}
