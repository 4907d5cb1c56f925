// Follows a slider of a virtual amplifier.
//
// One worker measures a short signal and another refits the last models to it. Each has at most one
// call under way, and then takes the newest settings, so nothing queues up. Once the slider rests,
// the session's worker makes the very fit that Run would.

import { FitResult } from '../viewer.ts';
import { Bridge, type Call } from '../worker/bridge.ts';
import type { Captures } from './captures.ts';
import { finishFit, showFit } from './fits.ts';
import type { Runner } from './runner.ts';
import { exampleOf, fullQuery, given, sourceOf } from './source.ts';
import type { Store } from './store.ts';
import { isFitView } from './studies.ts';

const SLIDERS = ['drive', 'amplifier-memory', 'noise', 'back-off'];
/** A slider that stands still this long has been let go. */
const REST_MS = 300;
const FOLLOWING = { text: 'Following the slider…', fraction: undefined };

/** From a slider's first move until its result is shown. */
interface Gesture {
  query: string;
  movedAt: number;
  /** The last models, if there are any to refit. */
  model: string | undefined;
  measured?: FitResult;
  /** The query that each of the two workers has been asked for, and whether it is at work. */
  lanes: Record<'preview' | 'refit', { query?: string; work?: Promise<void> }>;
  fit?: Call<string>;
}

export class Live {
  private gesture: Gesture | undefined;
  private readonly workers = { preview: new Bridge(), refit: new Bridge() };
  private isPrepared = false;
  private readonly store: Store;
  private readonly bridge: Bridge;
  private readonly runner: Runner;
  private readonly captures: Captures;

  constructor(store: Store, bridge: Bridge, runner: Runner, captures: Captures) {
    this.store = store;
    this.bridge = bridge;
    this.runner = runner;
    this.captures = captures;
    store.watch(['query', 'run', 'files'], ({ query, run, files }) => {
      // With a model the runner ends the gesture, when it is given something else to do.
      const { gesture } = this;
      const hasMovedOn = query !== gesture?.query || files.length > 0 || run !== 'idle';
      if (gesture && !gesture.model && hasMovedOn) this.gesture = undefined;
    });
  }

  follows(name: string): boolean {
    const { state } = this.store;
    const isSynthetic = exampleOf(state)?.file === undefined && state.files.length === 0;
    const isShown = state.shown?.isOfExample === true && isFitView(state);
    return SLIDERS.includes(name) && isSynthetic && isShown && given(state.query, 'task') !== 'correction';
  }

  /** Starts the workers, so that the first move need not wait for them. */
  prepare(): void {
    if (this.isPrepared) return;
    this.isPrepared = true;
    // If the engine is missing, whatever needs it next says so.
    for (const worker of Object.values(this.workers)) worker.call('livePreview', 'example=thermal').reply.catch(() => undefined);
  }

  move(settings: string): void {
    const { store } = this;
    const query = fullQuery({ ...store.state, query: settings });
    const [earlier, movedAt] = [this.gesture, performance.now()];
    const gesture = earlier ?? { query, movedAt, model: store.state.shown?.modelFile(), lanes: { preview: {}, refit: {} } };
    Object.assign(gesture, { query, movedAt });
    if (!earlier) {
      this.runner.abandon();
      this.captures.forget();
      if (!gesture.model) store.update({ run: 'idle', status: FOLLOWING });
    }
    store.update({ query, round: undefined, restored: undefined });
    this.gesture = gesture;
    gesture.fit?.command('stop');
    this.catchUp(gesture, 'preview');
    if (gesture.model) this.catchUp(gesture, 'refit');
    if (!earlier) void (gesture.model ? this.fitAtRest(gesture) : this.openAtRest(gesture));
  }

  private catchUp(gesture: Gesture, name: 'preview' | 'refit'): void {
    const lane = gesture.lanes[name];
    if (lane.work || lane.query === gesture.query || this.gesture !== gesture) return;
    lane.query = gesture.query;
    // A failure shows in the fit or the opening that follows.
    lane.work = this[name](gesture).catch(() => undefined).then(() => {
      delete lane.work;
      this.catchUp(gesture, name);
    });
  }

  private async preview(gesture: Gesture): Promise<void> {
    const measured = FitResult.fromJson(await this.workers.preview.call('livePreview', gesture.query).reply);
    if (this.gesture !== gesture) return;
    gesture.measured = measured;
    showFit(this.store, (gesture.model && this.store.state.shown?.remeasured(measured)) || measured);
  }

  private async refit(gesture: Gesture): Promise<void> {
    const { query, model = '' } = gesture;
    const fitted = FitResult.fromJson(await this.workers.refit.call('liveRefit', { query, model }).reply);
    if (this.gesture !== gesture) return;
    gesture.model = fitted.modelFile() ?? model;
    showFit(this.store, query === gesture.query || !gesture.measured ? fitted : fitted.remeasured(gesture.measured));
  }

  /** Resolves once the slider has stood still and both workers are done, or the gesture is over. */
  private async rest(gesture: Gesture): Promise<void> {
    while (this.gesture === gesture) {
      const left = gesture.movedAt + REST_MS - performance.now();
      if (left <= 0 && Object.values(gesture.lanes).every(({ work }) => !work)) return;
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
  }

  private async openAtRest(gesture: Gesture): Promise<void> {
    await this.rest(gesture);
    if (this.gesture !== gesture) return;
    this.gesture = undefined;
    await this.captures.open();
  }

  private async fitAtRest(gesture: Gesture): Promise<void> {
    const { store, bridge } = this;
    const end = () => {
      if (this.gesture === gesture) this.gesture = undefined;
    };
    const fit = async (): Promise<string> => {
      for (;;) {
        store.update({ status: FOLLOWING });
        await this.rest(gesture);
        const [{ query }, source] = [gesture, await sourceOf(store.state)];
        if (this.gesture !== gesture) throw new Error('Stopped.');
        // Its snapshots are not drawn, since they begin worse than the estimate.
        gesture.fit = bridge.call('fit', source, (status) => {
          if (this.gesture === gesture && query === gesture.query) store.update({ status });
        });
        const { movedAt } = gesture;
        await Promise.allSettled([gesture.fit.reply]);
        if (movedAt === gesture.movedAt || this.gesture !== gesture) return gesture.fit.reply;
      }
    };
    const command: Call<string>['command'] = (command) => {
      if (command === 'stop') end();
      gesture.fit?.command(command);
    };
    await this.runner.run({
      start: () => Promise.resolve({ reply: fit(), command }),
      show: () => undefined,
      finish: (json) => {
        end();
        if (json === undefined) return undefined;
        this.captures.adopt();
        return finishFit(store, FitResult.fromJson(json), store.state.query, true);
      },
    });
  }
}
