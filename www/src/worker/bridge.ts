// The page's typed side of the session worker. A worker that dies is replaced at the next call.

import { messageOf } from '../errors.ts';
import { loadEngine } from '../modules.ts';
import type { CallName, Calls, Command, FromWorker, Status, ToWorker } from './protocol.ts';

export type OnProgress = (status: Status, json: string) => void;

export interface Call<Reply> {
  reply: Promise<Reply>;
  command: (command: Command) => void;
}

interface Waiting {
  resolve: (reply: unknown) => void;
  reject: (error: Error) => void;
  onProgress: OnProgress | undefined;
}

export class Bridge {
  /** It comes once the engine has loaded, and messages wait for it in their order. */
  private worker: Promise<Worker> | undefined;
  private readonly waiting = new Map<number, Waiting>();
  private nextId = 0;

  call<Name extends CallName>(
    name: Name,
    request: Calls[Name]['request'],
    onProgress?: OnProgress,
  ): Call<Calls[Name]['reply']> {
    const id = this.nextId++;
    const reply = new Promise((resolve, reject) => {
      this.waiting.set(id, { resolve, reject, onProgress });
    });
    if (!this.worker) this.start();
    this.post({ kind: 'call', id, name, request });
    return {
      reply: reply as Promise<Calls[Name]['reply']>,
      command: (command) => {
        this.post({ kind: 'command', id, command });
      },
    };
  }

  /** Ends the worker, and fails whatever it was doing with `reason`. */
  discard(reason: string): void {
    this.withWorker((worker) => {
      worker.terminate();
    });
    this.worker = undefined;
    for (const { reject } of this.waiting.values()) reject(new Error(reason));
    this.waiting.clear();
  }

  private post(message: ToWorker): void {
    this.withWorker((worker) => {
      worker.postMessage(message);
    });
  }

  private withWorker(action: (worker: Worker) => void): void {
    // A failure to load is reported once, by `start`.
    this.worker?.then(action, () => undefined);
  }

  private start(): void {
    const worker = this.spawn();
    this.worker = worker;
    worker.catch((error: unknown) => {
      if (this.worker === worker) this.discard(messageOf(error));
    });
  }

  private async spawn(): Promise<Worker> {
    const [module, { default: SessionWorker }] = await loadEngine();
    const worker = new SessionWorker();
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
      this.receive(data);
    };
    worker.onerror = (event) => {
      event.preventDefault();
      this.crashed(event.message || 'it could not be started');
    };
    worker.postMessage({ kind: 'start', module } satisfies ToWorker);
    return worker;
  }

  private crashed(detail: string): void {
    this.discard(
      `The worker crashed (${detail}) and was replaced; the last result is kept. If it ran ` +
        'out of memory, try a shorter capture or a smaller model.',
    );
  }

  private receive(message: FromWorker): void {
    if (message.kind === 'crash') {
      this.crashed(message.message);
      return;
    }
    const waiting = this.waiting.get(message.id);
    if (message.kind === 'progress') {
      waiting?.onProgress?.(message.status, message.json);
      return;
    }
    this.waiting.delete(message.id);
    if (message.kind === 'reply') waiting?.resolve(message.reply);
    else waiting?.reject(new Error(message.message));
  }
}
