// The parts of an address that say how the page is laid out. The rest is settings, a link or a
// lesson.

import { PANELS, type Panel } from './desk.ts';

/** Added to any fragment, it leaves only the result and the run buttons. */
export const HIDDEN_CONTROLS = 'controls=hidden';
const PANEL = 'panel=';

export interface Address {
  rest: string;
  panel: Panel | undefined;
  isEmbedded: boolean;
  problems: string[];
}

export function partsOf(fragment: string): Address {
  const parts = fragment.split('&');
  const named = parts.findLast((part) => part.startsWith(PANEL));
  const panel = PANELS.find((name) => named === PANEL + name);
  const rest = parts.filter((part) => part !== HIDDEN_CONTROLS && !part.startsWith(PANEL));
  const problems = named && !panel ? [`“panel” must be one of ${PANELS.join(', ')}.`] : [];
  return { rest: rest.join('&'), panel, isEmbedded: parts.includes(HIDDEN_CONTROLS), problems };
}

export function fragmentOf({ rest, panel, isEmbedded }: Omit<Address, 'problems'>): string {
  return [rest, panel && PANEL + panel, isEmbedded && HIDDEN_CONTROLS].filter(Boolean).join('&');
}
