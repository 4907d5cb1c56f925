// Reads or writes files, once. Ending the worker is the only way to give its memory back.

import { messageOf } from '../errors.ts';
import init, { read, write } from '../generated/readers.js';

export type Reading = Awaited<ReturnType<typeof read>>;
export type Written = ReturnType<typeof write>;
export type FileJob = { files: File[]; settings: [rawType: string, words: string, packed: string] } | { write: Parameters<typeof write> };
export type FileNews = { share: number } | { done: Reading | Written } | { refusal: string };

function post(news: FileNews, transfer: Transferable[] = []): void {
  self.postMessage(news, { transfer });
}

self.onmessage = async ({ data: [module, job] }: MessageEvent<[WebAssembly.Module, FileJob]>) => {
  try {
    await init({ module_or_path: module });
    if ('write' in job) post({ done: write(...job.write) });
    else {
      const done = await read(job.files, ...job.settings, (share) => {
        post({ share });
      });
      post({ done }, done[0][1].map((parts) => parts.buffer));
    }
  } catch (error) {
    if (error instanceof WebAssembly.RuntimeError) throw error;
    post({ refusal: messageOf(error) });
  }
};

self.onunhandledrejection = (event) => {
  reportError(event.reason);
};
