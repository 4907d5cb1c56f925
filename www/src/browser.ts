// The browser as the actions' platform.

import type { Platform } from './app/platform.ts';
import { refusal } from './errors.ts';
import { loadEngine, loadReaders } from './modules.ts';
import type { FromWorker, ToWorker } from './worker/protocol.ts';

const fetched = new Map<string, File>();

export const browser: Platform = {
  loadReaders,
  storage: () => localStorage,

  async spawn(receive) {
    const [module, { default: SessionWorker }] = await loadEngine();
    const worker = new SessionWorker();
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => receive(data);
    worker.onerror = (event) => {
      event.preventDefault();
      receive({
        kind: 'refusal',
        problem: { code: 'crash', message: event.message || 'The worker could not be started.' },
      });
    };
    worker.postMessage({ kind: 'start', module } satisfies ToWorker);
    return worker;
  },

  async fetchFile(path) {
    if (!fetched.has(path)) {
      const response = await fetch(path).catch(() => undefined);
      if (!response?.ok)
        throw refusal('load', 'The example did not load. Go online, or choose a synthetic one.');
      const file = new File([await response.blob()], path);
      // Another call may have fetched it meanwhile, and a worker knows a file by its identity.
      fetched.set(path, fetched.get(path) ?? file);
    }
    return fetched.get(path) as File;
  },

  writeHistory(how, fragment, state) {
    history[`${how}State`](
      state,
      '',
      fragment ? `#${fragment}` : location.pathname + location.search,
    );
  },
};
