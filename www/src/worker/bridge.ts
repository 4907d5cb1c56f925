// The page's typed side of a session worker. A worker that dies is replaced at the next call.

import { problemOf, refusal, type Problem } from '../errors.ts';
import type { CallName, Calls, FromWorker, Status, ToWorker } from './protocol.ts';

/** The reason with which the user's Stop aborts a signal. */
export const STOP = 'stop';
/** A worker deep in one factorisation cannot answer. The user's Stop waits this long for it. */
const STOP_PATIENCE_MS = 120;
/** Work that was merely overtaken waits longer, since a new worker has to read the capture again. */
const PATIENCE_MS = 1500;

export interface Engine {
  postMessage: (message: ToWorker) => void;
  terminate: () => void;
}

export type Spawn = (receive: (message: FromWorker) => void) => Promise<Engine>;

export interface CallOptions {
  /** Once it is aborted, the call gives what it has so far or fails with the code `stopped`. */
  signal?: AbortSignal;
  onProgress?: (status: Status, json: string) => void;
}

interface Call extends CallOptions {
  name: CallName;
  request: unknown;
  resolve: (reply: unknown) => void;
  reject: (error: Error) => void;
}

const STOPPED: Problem = { code: 'stopped', message: 'Stopped.' };

export class Bridge {
  private engine: Promise<Engine> | undefined;
  private started: Engine | undefined;
  /** The worker has the first, and the others wait here, where its death does not touch them. */
  private readonly calls: Call[] = [];
  private isPaused = false;

  constructor(private readonly spawn: Spawn) {}

  call<Name extends CallName>(
    name: Name,
    request: Calls[Name][0],
    options: CallOptions = {},
  ): Promise<Calls[Name][1]> {
    return new Promise((resolve, reject) => {
      if (options.signal?.aborted) throw refusal(STOPPED.code, STOPPED.message);
      const call: Call = { name, request, resolve: resolve as Call['resolve'], reject, ...options };
      options.signal?.addEventListener('abort', () => this.abort(call));
      if (this.calls.push(call) === 1) this.sendFirst();
    });
  }

  pause(isPaused: boolean): void {
    if (isPaused !== this.isPaused) this.post({ kind: 'pause', isPaused });
    this.isPaused = isPaused;
  }

  private abort(call: Call): void {
    if (call !== this.calls[0]) return this.refuse(call, STOPPED);
    this.post({ kind: 'stop' });
    const giveUp = () => call === this.calls[0] && this.replaceWorker(STOPPED);
    setTimeout(giveUp, call.signal?.reason === STOP ? STOP_PATIENCE_MS : PATIENCE_MS);
  }

  private sendFirst(): void {
    const [call] = this.calls;
    if (!call) return;
    this.engine ??= this.start();
    this.post({ kind: 'call', name: call.name, request: call.request, isPaused: this.isPaused });
  }

  private start(): Promise<Engine> {
    const receive = (message: FromWorker) => engine === this.engine && this.receive(message);
    const engine = this.spawn(receive);
    engine.then(
      (started) => engine === this.engine && (this.started = started),
      (error: unknown) => engine === this.engine && this.replaceWorker(problemOf(error)),
    );
    return engine;
  }

  private post(message: ToWorker): void {
    // At once if it can be, so that the worker need not wait while the page is drawn. `start` reports a failure to load.
    if (this.started) this.started.postMessage(message);
    else
      this.engine?.then(
        (engine) => engine.postMessage(message),
        () => undefined,
      );
  }

  private receive(message: FromWorker): void {
    const [call] = this.calls;
    // After a crash the module's memory cannot be trusted.
    if (message.kind === 'refusal' && message.problem.code === 'crash')
      this.replaceWorker(message.problem);
    else if (message.kind === 'refusal') this.refuse(call, message.problem);
    else if (message.kind === 'progress') call?.onProgress?.(message.status, message.json);
    else this.remove(call)?.resolve(message.reply);
  }

  private replaceWorker(problem: Problem): void {
    this.engine?.then(
      (engine) => engine.terminate(),
      () => undefined,
    );
    this.engine = this.started = undefined;
    this.refuse(this.calls[0], problem);
  }

  private refuse(call: Call | undefined, { code, message }: Problem): void {
    this.remove(call)?.reject(refusal(code, message));
  }

  private remove(call: Call | undefined): Call | undefined {
    const at = call ? this.calls.indexOf(call) : -1;
    if (at >= 0) this.calls.splice(at, 1);
    if (at === 0) this.sendFirst();
    return call;
  }
}
