// The actions that the page's controls call.

import { checkSettings, withSetting, type FitResult } from '../viewer.ts';
import { Bridge } from '../worker/bridge.ts';
import { Captures } from './captures.ts';
import { Deployer } from './deployer.ts';
import { fitJob } from './fits.ts';
import { Live } from './live.ts';
import { Runner } from './runner.ts';
import { fullQuery, given, keyOf } from './source.ts';
import { Store } from './store.ts';
import { isFitView, studyJob } from './studies.ts';

export class App {
  readonly store = new Store();
  readonly bridge = new Bridge();
  readonly runner = new Runner(this.store, this.bridge);
  readonly captures = new Captures(this.store, this.bridge, this.runner);
  readonly deployer = new Deployer(this.store, this.bridge, this.runner);
  readonly live = new Live(this.store, this.bridge, this.runner, this.captures);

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

  /** Like `set`, for a control whose effect is shown at once where that can be done. */
  adjust(name: string, value: string): void {
    const query = withSetting(this.store.state.query, name, value);
    if (this.live.follows(name)) this.live.move(query);
    else if (name === 'predistorter') void this.deployer.take(value, '');
    else if (name === 'terms') void this.deployer.take(given(query, 'predistorter') ?? '', value);
    else {
      this.set(name, value);
      if (['papr', 'imbalance'].includes(name) && !this.lacksCapture) void this.run();
    }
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
    await this.runner.run(isFitView(this.store.state) ? fitJob(this.store, this.bridge) : studyJob(this.store, this.bridge));
  }
}
