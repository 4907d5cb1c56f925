// What the page and its session worker say to each other.

import type { GpuCheck, Notice, Selection, Status, Timing } from '../generated/engine.js';

export type { Notice, Selection, Status, Timing };

export interface Waveform {
  files: File[];
  /** What the format did to the samples, if anything. */
  caveat: string | undefined;
  /** What there is to know of it, such as how its level differs from the signal's. */
  about: string;
}

export type WaveformFormat = [extension: string, type: string];

export interface Writing {
  query: string;
  format: WaveformFormat;
  readers: WebAssembly.Module;
}

export interface Round {
  /** The last round's model file. */
  model: string;
  /** What was played and what came out. Empty if the virtual amplifier is to play. */
  pair: File[];
}

/** Every call names its capture, so a new worker can take over from one that died. */
export interface Source {
  files: File[];
  query: string;
  round: Round | undefined;
  /** Present if there are files to read. */
  readers: WebAssembly.Module | undefined;
  /** Equal for sources that give the same capture. */
  key: string;
}

export interface Opened {
  preview: string;
  findings: Notice[];
  selection: Selection | undefined;
  /** The type of the input's file, if that has no header. */
  rawType: string | undefined;
}

export interface Calls {
  open: { request: Source; reply: Opened };
  findings: { request: Source; reply: Notice[] };
  fit: { request: Source; reply: string };
  waveform: {
    request: Writing & { model: string; files: File[]; bits: number | undefined };
    reply: Waveform;
  };
  testSignal: { request: Writing; reply: Waveform };
  redeploy: { request: Source; reply: string };
  tradeOff: { request: Source; reply: string };
  chain: { request: Source & { isFitted: boolean }; reply: string };
  livePreview: { request: string; reply: string };
  liveRefit: { request: { query: string; model: string }; reply: string };
  study: { request: Source; reply: string };
  checkArithmetic: { request: { cases: number }; reply: number };
  checkGpu: { request: { cases: number }; reply: GpuCheck };
  benchmark: { request: null; reply: Timing[] };
}

export type CallName = keyof Calls;
export type Command = 'pause' | 'resume' | 'stop';

export type ToWorker =
  | { kind: 'start'; module: WebAssembly.Module }
  | { kind: 'call'; id: number; name: CallName; request: unknown }
  | { kind: 'command'; id: number; command: Command };

export type FromWorker =
  | { kind: 'progress'; id: number; status: Status; json: string }
  | { kind: 'reply'; id: number; reply: unknown }
  | { kind: 'refusal'; id: number; message: string }
  | { kind: 'crash'; message: string };
