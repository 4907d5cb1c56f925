// Deploy: compares predistorters of every size for the last fit, and takes one.

import { FitResult, TradeOff, withSetting } from '../viewer.ts';
import type { Bridge } from '../worker/bridge.ts';
import type { Runner } from './runner.ts';
import { sourceOf } from './source.ts';
import type { State, Store } from './store.ts';

export class Deployer {
  /** The fit that was last compared, so that a comparison that is stopped does not start again. */
  private compared: State['finished'];
  private readonly store: Store;
  private readonly bridge: Bridge;
  private readonly runner: Runner;

  constructor(store: Store, bridge: Bridge, runner: Runner) {
    this.store = store;
    this.bridge = bridge;
    this.runner = runner;
    store.watch(['run'], ({ deploying, finished }) => {
      // Once the other watchers have heard that the fit is done.
      if (deploying && finished !== this.compared) queueMicrotask(() => void this.compare());
    });
  }

  private get isReady(): boolean {
    return this.store.holdsShown && !this.store.busy && this.store.state.shown?.hasPredistorter === true;
  }

  async open(): Promise<void> {
    this.store.update({ deploying: true });
    if (!this.store.state.tradeOff) await this.compare();
  }

  /** An empty `terms` is the usual number. No cascade is trained again. */
  async take(kind: string, terms: string): Promise<void> {
    const { store, bridge } = this;
    const query = withSetting(store.state.query, 'predistorter', kind === 'cascade' ? '' : kind);
    store.update({ query: withSetting(query, 'terms', terms) });
    if (!store.holdsShown) return;
    await this.runner.run({
      start: async () => bridge.call('redeploy', await sourceOf(store.state)),
      show: () => undefined,
      finish(json) {
        const held = json === undefined ? undefined : FitResult.fromJson(json);
        if (held) store.update({ held, shown: held });
        return undefined;
      },
    });
  }

  private async compare(): Promise<void> {
    const { store, bridge } = this;
    if (!this.isReady) return;
    this.compared = store.state.finished;
    const show = (json: string | undefined) => {
      if (json !== undefined) store.update({ tradeOff: new TradeOff(json) });
      return undefined;
    };
    await this.runner.run({
      start: async (onProgress) => bridge.call('tradeOff', await sourceOf(store.state), onProgress),
      show,
      finish: show,
    });
  }
}
