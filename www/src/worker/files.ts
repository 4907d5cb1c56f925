// The session worker's side of the worker that reads and writes files.

import type { Contents, FileJob, FileNews, Written } from './files.worker.ts';
import FilesWorker from './files.worker.ts?worker&inline';
import type { Waveform } from './protocol.ts';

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
      worker.postMessage([readers, job], 'write' in job ? [job.write[2].buffer] : []);
    });
  } finally {
    worker.terminate();
  }
}

/** What the files hold, or nothing if there are none. `query` may say how raw files are stored. */
export async function readFiles(
  readers: WebAssembly.Module | undefined,
  files: File[],
  query: string,
  onShare?: OnShare,
): Promise<Contents | undefined> {
  if (!readers || files.length === 0) return undefined;
  const rawType = new URLSearchParams(query).get('raw-type') ?? '';
  return (await run(readers, { files, rawType }, onShare)) as Contents;
}

export async function writeWaveform(
  readers: WebAssembly.Module,
  ...write: [extension: string, name: string, parts: Float64Array<ArrayBuffer>, rate: number | undefined]
): Promise<Waveform> {
  const [files, caveat] = (await run(readers, { write })) as Written;
  return { files, caveat };
}
