// Follows a slider of a virtual amplifier.
//
// One worker measures a short signal and another refits the last models to it. Each has at most one
// call under way, and then takes the newest settings, so nothing queues up. Once the slider rests,
// the session's worker makes the very fit that Run would.

import { FitResult } from '../viewer.ts';
import { Bridge } from '../worker/bridge.ts';
import { train } from './fits.ts';
import { Hand } from './hand.ts';
import { step } from './history.ts';
import type { Fit } from './result.ts';
import { start, type Progress } from './runner.ts';
import { fullQuery, type SetUp } from './source.ts';
import { edit, uniqueTime, type App } from './state.ts';

const FOLLOWING = { text: 'Following the slider…', fraction: undefined };

/** From a slider's first move until it rests. */
interface Gesture extends Progress {
  setUp: SetUp;
  /** The last fit or estimate, if there are models to refit. */
  fit: Fit | undefined;
  measured?: FitResult;
  /** The lanes that are at work. */
  working: Set<Lane>;
}

type Lane = 'measure' | 'refit';

export class Live {
  readonly hand: Hand;
  private gesture: Gesture | undefined;
  private readonly workers: Record<Lane, Bridge>;
  private isPrepared = false;

  constructor(private readonly app: App) {
    this.hand = new Hand(app);
    this.workers = {
      measure: new Bridge(app.platform.spawn),
      refit: new Bridge(app.platform.spawn),
    };
  }

  /** Starts the workers, so that the first move need not wait for them. */
  prepare(): void {
    if (this.isPrepared) return;
    this.isPrepared = true;
    // If the engine is missing, whatever needs it next says so.
    for (const worker of Object.values(this.workers))
      worker.call('livePreview', 'example=thermal').catch(() => undefined);
  }

  move(setUp: SetUp): void {
    const { app } = this;
    this.hand.move((isSameStep) => {
      if (this.gesture && !this.gesture.signal.aborted) edit(app, setUp);
      else {
        step(app, setUp, isSameStep);
        void start(app, 'slider', (progress) => this.follow(progress, setUp));
      }
      const { gesture } = this;
      if (!gesture) return;
      gesture.setUp = setUp;
      void this.catchUp(gesture, 'measure');
      if (gesture.fit) void this.catchUp(gesture, 'refit');
    });
  }

  private async follow(progress: Progress, setUp: SetUp): Promise<Fit | undefined> {
    const last = this.app.fit.value;
    const gesture: Gesture = {
      ...progress,
      setUp,
      fit: last?.value.hasModel ? last : undefined,
      working: new Set(),
    };
    this.gesture = gesture;
    progress.report({ status: FOLLOWING });
    while (!progress.signal.aborted && (gesture.working.size > 0 || this.app.isSliding.value)) {
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
    if (this.gesture === gesture) this.gesture = undefined;
    if (!gesture.fit || progress.signal.aborted || this.app.kind.value !== 'fit') return undefined;
    // Its snapshots are not drawn, since they begin worse than the estimate.
    return { ...((await train(this.app, progress, false)) as Fit), isSlid: true };
  }

  private async catchUp(gesture: Gesture, lane: Lane): Promise<void> {
    if (gesture.working.has(lane)) return;
    gesture.working.add(lane);
    let done: SetUp | undefined;
    while (done !== gesture.setUp && !gesture.signal.aborted) {
      done = gesture.setUp;
      // A failure shows in the fit or the opening that follows.
      await this[lane](gesture, done).catch(() => undefined);
    }
    gesture.working.delete(lane);
  }

  private async measure(gesture: Gesture, setUp: SetUp): Promise<void> {
    const value = FitResult.fromJson(
      await this.workers.measure.call('livePreview', fullQuery(setUp), gesture),
    );
    if (gesture.signal.aborted) return;
    gesture.measured = value;
    if (gesture.fit) return this.draw(gesture, gesture.fit);
    edit(this.app, { preview: { ...setUp, origin: 'preview', time: 0, value } });
  }

  private async refit(gesture: Gesture, setUp: SetUp): Promise<void> {
    const request = { query: fullQuery(setUp), model: gesture.fit?.value.modelFile() ?? '' };
    const value = FitResult.fromJson(await this.workers.refit.call('liveRefit', request, gesture));
    gesture.fit = { ...setUp, origin: 'estimate', time: uniqueTime(), value };
    this.draw(gesture, gesture.fit);
  }

  /** A fit that lags behind the slider is drawn over the newest measurement, and keeps its own set-up. */
  private draw({ setUp, measured, report }: Gesture, fit: Fit): void {
    const value =
      fit.source === setUp.source || !measured ? fit.value : fit.value.remeasured(measured);
    report({
      draft: { ...fit, origin: 'estimate', link: undefined, comparison: undefined, value },
    });
  }
}
