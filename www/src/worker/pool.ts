// The session worker's helpers. Each has at most one message to answer at a time.

import type { Helpers } from '../generated/engine.js';
import type { ToHelper } from './pool.worker.ts';
import PoolWorker from './pool.worker.ts?worker&inline';

export class Pool implements Helpers {
  private workers: Worker[] = [];

  constructor(private readonly module: WebAssembly.Module) {}

  cores(): number {
    return navigator.hardwareConcurrency || 1;
  }

  async load(count: number, description: string, planes: Float32Array[]): Promise<void> {
    for (const worker of this.workers.splice(count)) worker.terminate();
    while (this.workers.length < count) this.workers.push(new PoolWorker());
    const give = (_: Worker, helper: number) => {
      // Handed over, since posting a copy would hold a long capture twice more.
      const own = helper === count - 1 ? planes : planes.map((plane) => plane.slice());
      const message: ToHelper = { kind: 'load', module: this.module, description, planes: own };
      return this.ask(
        helper,
        message,
        own.map((plane) => plane.buffer),
      );
    };
    await Promise.all(this.workers.map(give));
  }

  run(helper: number, work: string, weights: Float32Array, tasks: Uint32Array): Promise<unknown> {
    return this.ask(helper, { kind: 'run', work, weights, tasks });
  }

  private ask(helper: number, message: ToHelper, transfer: Transferable[] = []): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const worker = this.workers[helper];
      if (!worker) throw new Error('The helper is gone.');
      worker.onmessage = ({ data }) => {
        resolve(data);
      };
      worker.onerror = (event) => {
        event.preventDefault();
        worker.terminate();
        // The next load starts another.
        this.workers = this.workers.filter((other) => other !== worker);
        reject(new Error(event.message));
      };
      worker.postMessage(message, transfer);
    });
  }
}
