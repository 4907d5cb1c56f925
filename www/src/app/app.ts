// The actions that the page's controls call.

import { FitResult, checkSettings, withSetting } from '../viewer.ts';
import { Bridge } from '../worker/bridge.ts';
import { Captures } from './captures.ts';
import { Runner, type Job } from './runner.ts';
import { fullQuery, keyOf, sourceOf } from './source.ts';
import { Store } from './store.ts';
import { isFitView, studyJob } from './studies.ts';

export class App {
  readonly store = new Store();
  readonly bridge = new Bridge();
  readonly runner = new Runner(this.store, this.bridge);
  readonly captures = new Captures(this.store, this.bridge, this.runner);

  /** Whether a result is shown whose capture the user has yet to open. */
  get lacksCapture(): boolean {
    const { restored, files } = this.store.state;
    return restored !== undefined && !restored.isOfExample && files.length === 0;
  }

  /** Throws, with a message for the user, if the value is not one that the setting takes. */
  set(name: string, value: string): void {
    const { state } = this.store;
    const query = withSetting(state.query, name, value);
    const describesCapture = keyOf({ ...state, query }) !== keyOf(state);
    // A change to the first example makes it a chosen one, so that the URL says so.
    const named = describesCapture && name !== 'task' && !this.lacksCapture;
    this.setQuery(named ? fullQuery({ ...state, query }) : query);
  }

  setQuery(query: string): void {
    const { state } = this.store;
    const unchanged = state.shown && keyOf({ ...state, query }) === keyOf(state);
    if (unchanged || this.lacksCapture) this.store.update({ query });
    else {
      // Another virtual amplifier starts from its first round again.
      const round = state.files.length > 0 ? state.round : undefined;
      void this.captures.open({ query, round, restored: undefined });
    }
  }

  /** Shows a result that was made elsewhere, with its settings. */
  restore(shown: FitResult, what: string, query = shown.settings): void {
    this.runner.abandon();
    this.captures.forget();
    const next = shown.isOfExample
      ? 'Run repeats it on the same example.'
      : 'Its capture is not included: open that to run it again.';
    this.store.update({
      query: checkSettings(query).query,
      files: [],
      round: undefined,
      findings: [],
      shown,
      restored: shown,
      run: 'done',
      status: undefined,
      banner: `${what} ${next}`,
      captureError: '',
      runError: '',
    });
  }

  async run(): Promise<void> {
    await this.runner.run(isFitView(this.store.state) ? this.fitJob() : studyJob(this.store, this.bridge));
  }

  private fitJob(): Job {
    const { store, bridge } = this;
    const { query } = store.state;
    let latest: FitResult | undefined;
    const show = (shown: FitResult) => {
      latest = shown;
      store.update({ shown, restored: undefined, banner: '', linkError: '' });
    };
    return {
      start: async (onProgress) => bridge.call('fit', await sourceOf(store.state), onProgress),
      show: (json) => {
        show(FitResult.fromJson(json));
      },
      finish(json) {
        const result = json === undefined ? latest?.stopped() : FitResult.fromJson(json);
        if (result) show(result);
        if (result) store.update({ finished: { result, query } });
        return result?.summary().failure;
      },
    };
  }
}
