// Fetches the three Rust modules, and the picture of a first visit. Only the page fetches, since
// only it is sure to be served by the service worker; workers are handed what they need.

import { refusal } from './errors.ts';
import engineAddress from './generated/engine_bg.wasm?url';
import pictureAddress from './generated/first-picture.json?url';
import readersAddress from './generated/readers_bg.wasm?url';
import startViewer from './generated/viewer.js';
import viewerAddress from './generated/viewer_bg.wasm?url';

async function compile(address: string): Promise<WebAssembly.Module> {
  const response = await fetch(address);
  if (!response.ok) throw new Error(response.statusText);
  // Streaming needs a content type that not every static host sends.
  return response.headers.get('content-type') === 'application/wasm'
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}

/** Loads at the first call, and again only if that failed. */
export function once<Loaded>(purpose: string, load: () => Promise<Loaded>): () => Promise<Loaded> {
  let loaded: Promise<Loaded> | undefined;
  return () =>
    (loaded ??= load().catch((cause: unknown) => {
      loaded = undefined;
      throw Object.assign(
        refusal('load', `The program that ${purpose} did not load. Go online, or reload the page.`),
        { cause },
      );
    }));
}

export const loadViewer = once('draws this page', async () =>
  startViewer({ module_or_path: await compile(viewerAddress) }),
);

/** The first example's preview. Without it the page waits for the engine's. */
export async function loadFirstPicture(): Promise<string | undefined> {
  const response = await fetch(pictureAddress).catch(() => undefined);
  const json = response?.ok ? await response.text().catch(() => undefined) : undefined;
  // Some hosts answer for a missing file with a page.
  return json?.startsWith('{') ? json : undefined;
}

/** The module, and the script of the workers that run it. */
export const loadEngine = once('checks and fits captures', () =>
  Promise.all([compile(engineAddress), import('./worker/session.worker.ts?worker&inline')]),
);

export const loadReaders = once('reads and writes files', () => compile(readersAddress));

/** The readers on the page's own thread, for the exports that are only text. */
export const loadExports = once('writes models as code', async () => {
  const [module, readers] = await Promise.all([loadReaders(), import('./generated/readers.js')]);
  await readers.default({ module_or_path: module });
  return readers.exportModel;
});
