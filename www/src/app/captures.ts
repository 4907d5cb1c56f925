// Opens the capture that the user chose, and shows it before any fit.

import { FitResult, withSetting, withoutCapture } from '../viewer.ts';
import { messageOf } from '../errors.ts';
import type { Bridge, Call } from '../worker/bridge.ts';
import type { Opened, Selection, Status } from '../worker/protocol.ts';
import type { Runner } from './runner.ts';
import { given, keyOf, sourceOf } from './source.ts';
import type { State, Store } from './store.ts';

export class Captures {
  /** The latest opening. Earlier ones are ignored when they end. */
  private latest: { call?: Call<Opened>; openedKey?: string } | undefined;
  private readonly store: Store;
  private readonly bridge: Bridge;
  private readonly runner: Runner;

  constructor(store: Store, bridge: Bridge, runner: Runner) {
    this.store = store;
    this.bridge = bridge;
    this.runner = runner;
    store.watch(['query'], () => void this.recheck());
  }

  /** Settings that described an example, or named signals in other files, do not carry over. */
  async openFiles(files: File[]): Promise<void> {
    const before = this.store.state;
    let query = given(before.query, 'example') ? withoutCapture(before.query) : before.query;
    if (before.files.length > 0 && !before.captureError) {
      for (const name of ['input', 'output', 'raw-type', 'words', 'packed']) query = withSetting(query, name, '');
    }
    await this.open({ files, query, round: undefined, selection: undefined });
  }

  async chooseExample(name: string): Promise<void> {
    const query = withSetting(withoutCapture(this.store.state.query), 'example', name);
    await this.open({ files: [], query, round: undefined, restored: undefined });
  }

  /** Names both signals at once, so that a swap opens the files only once. */
  async choosePair(input: string, output: string): Promise<void> {
    const query = withSetting(withSetting(this.store.state.query, 'input', input), 'output', output);
    await this.open({ query, round: undefined, restored: undefined });
  }

  /** Ignores the opening under way, if any. */
  forget(): void {
    this.latest?.call?.command('stop');
    this.latest = undefined;
  }

  /** Takes the capture that a fit has opened by itself for the one that is open. */
  adopt(): void {
    this.latest = { openedKey: keyOf(this.store.state) };
    void this.recheck();
  }

  /** Applies `change`, and opens the capture that the state then stands for. */
  async open(change: Partial<State> = {}): Promise<void> {
    this.runner.abandon();
    this.forget();
    const opening: typeof this.latest = {};
    this.latest = opening;
    const status = { text: 'Opening the capture…', fraction: undefined };
    this.store.update({ ...change, run: 'idle', status, runError: '' });
    try {
      const source = await sourceOf(this.store.state);
      opening.call = this.bridge.call('open', source, (status, json) => {
        if (this.latest === opening) this.showProgress(status, json);
      });
      const opened = await opening.call.reply;
      opening.openedKey = source.key;
      if (this.latest === opening) this.show(opened);
    } catch (error) {
      if (this.latest !== opening || this.store.busy) return;
      const captureError = messageOf(error);
      this.store.update({ run: 'failed', status: undefined, findings: [], captureError });
    }
  }

  /** Whether a capture is long enough depends on the model, which changes with no new opening. */
  private async recheck(): Promise<void> {
    const { latest, store } = this;
    if (latest?.openedKey !== keyOf(store.state)) return;
    const { reply } = this.bridge.call('findings', await sourceOf(store.state));
    // A worker that has failed is reported by whatever needs it next.
    const findings = await reply.catch(() => undefined);
    if (findings && this.latest === latest) store.update({ findings });
  }

  private showProgress(status: Status, json: string): void {
    if (json) this.store.update({ selection: JSON.parse(json) as Selection });
    if (!this.store.busy) this.store.update({ status });
  }

  private show({ preview, findings, selection, rawType }: Opened): void {
    const { restored } = this.store.state;
    const shown = FitResult.fromJson(preview);
    this.store.update({ findings, selection, rawType, captureError: '' });
    if (this.store.busy) return;
    const ready = { run: 'ready', status: undefined } as const;
    if (restored?.fingerprint === shown.fingerprint) {
      const banner = 'This is the capture that the result was made from. Run repeats the fit.';
      this.store.update({ ...ready, banner });
    } else {
      const banner = restored ? 'This is not the capture that the result was made from.' : '';
      this.store.update({ ...ready, shown, restored: undefined, banner });
    }
  }
}
