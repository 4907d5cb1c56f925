// A helper of the session worker: holds a copy of the problem and evaluates its share.

import init, { Helper } from '../generated/engine.js';

export type ToHelper =
  | { kind: 'load'; module: WebAssembly.Module; description: string; planes: Float32Array[] }
  | { kind: 'run'; work: string; weights: Float32Array; tasks: Uint32Array };

const COPIED_BYTES = 200_000;

let helper: Helper | undefined;

self.onmessage = async ({ data }: MessageEvent<ToHelper>) => {
  if (data.kind === 'load') {
    await init({ module_or_path: data.module });
    helper?.free();
    helper = new Helper(data.description, data.planes);
    // Frees the copies now, where the browser can, and not at some later collection.
    for (const { buffer } of data.planes)
      (buffer as { transfer?: (size: 0) => void }).transfer?.(0);
    self.postMessage(null);
  } else if (helper) {
    const reply = helper.run(data.work, data.weights, data.tasks);
    // Handing a buffer over costs more than copying a small one.
    self.postMessage(reply, { transfer: reply.byteLength > COPIED_BYTES ? [reply.buffer] : [] });
  }
};

// As an error it reaches the session worker, which then does the work itself.
self.onunhandledrejection = (event) => {
  reportError(event.reason);
};
