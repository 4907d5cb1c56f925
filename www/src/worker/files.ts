// The session worker's side of the worker that reads and writes files.

import type { FileJob, FileNews, Reading, Written } from './files.worker.ts';
import FilesWorker from './files.worker.ts?worker&inline';

type OnShare = (share: number) => void;

async function run(readers: WebAssembly.Module, job: FileJob, onShare?: OnShare): Promise<unknown> {
  const worker = new FilesWorker();
  try {
    return await new Promise((resolve, reject) => {
      worker.onmessage = ({ data }: MessageEvent<FileNews>) => {
        if ('share' in data) onShare?.(data.share);
        else if ('done' in data) resolve(data.done);
        else reject(new Error(data.refusal));
      };
      worker.onerror = (event) => {
        event.preventDefault();
        reject(new Error(`The work on the files crashed (${event.message}). If memory ran out, use shorter signals.`));
      };
      worker.postMessage([readers, job], 'write' in job ? [job.write[3].buffer] : []);
    });
  } finally {
    worker.terminate();
  }
}

/** What the files hold, or nothing if there are none. `query` may say how samples are stored. */
export async function readFiles(
  readers: WebAssembly.Module | undefined,
  files: File[],
  query: string,
  onShare?: OnShare,
): Promise<Reading | undefined> {
  if (!readers || files.length === 0) return undefined;
  const given = (name: string) => new URLSearchParams(query).get(name) ?? '';
  const job: FileJob = { files, settings: [given('raw-type'), given('words'), given('packed')] };
  return (await run(readers, job, onShare)) as Reading;
}

export async function writeFiles(
  readers: WebAssembly.Module,
  ...write: Extract<FileJob, { write: unknown }>['write']
): Promise<Written> {
  return (await run(readers, { write })) as Written;
}
