// What can be done with a model: reopen it, make a waveform, and measure the next round.

import { messageOf } from '../errors.ts';
import { loadReaders } from '../modules.ts';
import { checkSettings, withSetting, type FitResult } from '../viewer.ts';
import type { Waveform, WaveformFormat } from '../worker/protocol.ts';
import type { App } from './app.ts';
import { given, sourceOf } from './source.ts';

/** A model file is a few hundred kilobytes at most. */
const LARGEST_MODEL = 20_000_000;

export function isModelFile(files: File[]): boolean {
  return files.length === 1 && /\.json$/i.test(files[0]?.name ?? '');
}

/** `query` with the model's settings of Deploy, which the next round is to keep. */
function deployedLike(shown: FitResult | undefined, query: string): string {
  const { settings } = JSON.parse(shown?.modelFile() ?? '{}') as { settings?: string };
  const own = checkSettings(settings ?? '').query;
  const valueOf = (name: string) => given(own, name)?.replace(/^(cascade|auto)$/, '') ?? '';
  return ['predistorter', 'terms', 'papr', 'imbalance'].reduce((so, name) => withSetting(so, name, valueOf(name)), query);
}

/** Puts a saved model beside the capture that is shown. */
export async function openModel({ store, runner }: App, file: File): Promise<void> {
  try {
    if (file.size > LARGEST_MODEL) throw new Error(`${file.name} is too large to be a model.`);
    const bytes = new Uint8Array(await file.arrayBuffer());
    const shown = store.state.shown?.withModel(file.name, bytes);
    runner.abandon();
    const banner = `${file.name} is open. Export applies it to a signal.`;
    store.update({ shown, banner, captureError: '', query: deployedLike(shown, store.state.query) });
  } catch (error) {
    store.update({ captureError: messageOf(error) });
  }
}

/** The model's output for `signal`, or without one for the first capture's whole input. */
export async function makeWaveform(
  { store, bridge }: App,
  model: string,
  format: WaveformFormat,
  signal?: File[],
  bits?: number,
): Promise<Waveform> {
  // Of the capture's settings, only this one applies to another signal.
  const ends = withSetting('', 'ends', given(store.state.query, 'ends') ?? '');
  const { files, query } = signal ? { files: signal, query: ends } : await sourceOf(store.state);
  return bridge.call('waveform', { model, files, query, format, bits, readers: await loadReaders() }).reply;
}

export async function makeTestSignal({ bridge }: App, query: string, format: WaveformFormat): Promise<Waveform> {
  return bridge.call('testSignal', { query, format, readers: await loadReaders() }).reply;
}

/** `pair` is what was played and what came out. Without it the virtual amplifier plays. */
export async function openNextRound({ store, captures }: App, pair: File[] = []): Promise<void> {
  const model = store.state.shown?.modelFile();
  if (model) await captures.open({ round: { model, pair }, restored: undefined });
}
