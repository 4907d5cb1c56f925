// Waveforms and signals, made from a result and from nothing else that is on the page.

import { refusal } from '../errors.ts';
import { SignalChain, withSetting } from '../viewer.ts';
import type { Waveform, WaveformFormat } from '../worker/protocol.ts';
import { captureOf } from './requests.ts';
import { canResume, type Fit } from './result.ts';
import { given } from './source.ts';
import type { App } from './state.ts';

export interface Wanted {
  format: WaveformFormat;
  /** Another signal than the result's own. */
  signal?: File[];
  bits?: number;
  /** In place of the waveform, the crest-reduced signal that exported code makes it of. */
  isInput?: boolean;
  /** For a result that predicts nothing of the waveform. Any other is played as it was predicted. */
  ends?: string;
}

/** A bench has many rounds' files in one folder, so a predistorter's name says its round. */
export function fileName({ value }: Fit, stem: string): string {
  return value.hasPredistorter ? `${stem}-round-${value.round}` : stem;
}

/** Why the result's own waveform cannot be made, if it cannot. */
export function heldBack({ source }: Fit): string | undefined {
  if (source.files) return undefined;
  return source.round
    ? 'The waveform is held back until its original signal is open: the first round’s capture, or its input alone.'
    : 'The waveform is made from the capture’s input, which is not open. Open the capture, or apply the model to another signal.';
}

export async function makeWaveform(app: App, fit: Fit, wanted: Wanted): Promise<Waveform> {
  const { format, signal, bits, isInput = false, ends = given(fit.choices, 'ends') } = wanted;
  const [model, readers] = [fit.value.modelFile() ?? '', await app.platform.loadReaders()];
  const reason = signal ? undefined : heldBack(fit);
  if (reason) throw refusal('export', reason);
  // Of a capture's settings, none applies to another signal.
  const { files, query } = signal ? { files: signal, query: '' } : await captureOf(app, fit);
  const request = { files, readers, model, query: withSetting(query, 'ends', ends ?? '') };
  const stem = fit.value.hasPredistorter ? 'predistorted' : 'modelled';
  const name = fileName(fit, isInput ? 'reduced-input' : stem);
  return app.session.call('waveform', { ...request, name, format, isInput, bits });
}

export async function makeTestSignal(
  app: App,
  query: string,
  format: WaveformFormat,
): Promise<Waveform> {
  return app.session.call('testSignal', {
    name: 'test-signal',
    files: [],
    query,
    format,
    readers: await app.platform.loadReaders(),
  });
}

export async function traceChain(app: App, fit: Fit, signal: AbortSignal): Promise<SignalChain> {
  const result = canResume(fit) ? fit.value.json() : undefined;
  return new SignalChain(
    await app.session.call('chain', { ...(await captureOf(app, fit)), result }, { signal }),
  );
}
