// All that the actions need of a browser, so that tests can run them without one.

import type { Spawn } from '../worker/bridge.ts';

export interface Platform {
  spawn: Spawn;
  loadReaders: () => Promise<WebAssembly.Module>;
  fetchFile: (path: string) => Promise<File>;
  /** It throws where storage is denied. */
  storage: () => Pick<Storage, 'getItem' | 'setItem' | 'removeItem'>;
  /** Writes the address' fragment, and `state` with it, as a new entry of the history or over the present one. */
  writeHistory: (how: 'push' | 'replace', fragment: string, state: unknown) => void;
}
