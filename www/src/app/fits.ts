// A fit as a job of the runner.

import { FitResult } from '../viewer.ts';
import type { Bridge } from '../worker/bridge.ts';
import type { Job } from './runner.ts';
import { sourceOf } from './source.ts';
import type { Store } from './store.ts';

export function showFit(store: Store, shown: FitResult): void {
  store.update({ shown, restored: undefined, banner: '', linkError: '' });
}

/** Shows the result of a fit that ran on `query`. `isHeld` if the worker lived to send it. */
export function finishFit(store: Store, result: FitResult, query: string, isHeld: boolean): string | undefined {
  store.update({ held: isHeld ? result : undefined, tradeOff: undefined });
  showFit(store, result);
  store.update({ finished: { result, query } });
  return result.summary().failure;
}

export function fitJob(store: Store, bridge: Bridge): Job {
  const { query } = store.state;
  let latest: FitResult | undefined;
  return {
    start: async (onProgress) => bridge.call('fit', await sourceOf(store.state), onProgress),
    show(json) {
      showFit(store, (latest = FitResult.fromJson(json)));
    },
    finish(json) {
      const result = json === undefined ? latest?.stopped() : FitResult.fromJson(json);
      return result && finishFit(store, result, query, json !== undefined);
    },
  };
}
