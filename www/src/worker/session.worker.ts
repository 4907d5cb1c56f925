// The worker that opens captures and runs fits, one call at a time.

import { messageOf } from '../errors.ts';
import init from '../generated/engine.js';
import { askOnlyForKnownLimits } from './gpu-limits.ts';
import { handlers } from './handlers.ts';
import { Pool } from './pool.ts';
import type { CallName, FromWorker, ToWorker } from './protocol.ts';
import { RunControl } from './run-control.ts';

const controls = new Map<number, RunControl>();
let pool: Pool;
let queue: Promise<unknown> = Promise.resolve();

askOnlyForKnownLimits();

function post(message: FromWorker): void {
  self.postMessage(message);
}

async function serve(id: number, name: CallName, request: unknown, control: RunControl) {
  try {
    if (control.stopped) throw new Error('Stopped before it began.');
    post({ kind: 'reply', id, reply: await handlers[name](request as never, control, pool) });
  } catch (error) {
    // After a trap the module's memory cannot be trusted.
    if (error instanceof WebAssembly.RuntimeError) throw error;
    post({ kind: 'refusal', id, message: messageOf(error) });
  } finally {
    controls.delete(id);
  }
}

self.onmessage = ({ data }: MessageEvent<ToWorker>) => {
  if (data.kind === 'start') {
    pool = new Pool(data.module);
    queue = init({ module_or_path: data.module });
  } else if (data.kind === 'command') {
    controls.get(data.id)?.obey(data.command);
  } else {
    const { id, name, request } = data;
    const control = new RunControl((status, json) => {
      post({ kind: 'progress', id, status, json });
    });
    controls.set(id, control);
    queue = queue.then(() => serve(id, name, request, control));
  }
};

self.onunhandledrejection = (event) => {
  post({ kind: 'crash', message: messageOf(event.reason) });
};
