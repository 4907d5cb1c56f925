// What the session worker does for each call.

import { Session, benchmarkDevice, checkArithmetic, checkGpu } from '../generated/engine.js';
import { livePreview, liveRefit, testSignal, waveform } from '../generated/engine.js';
import type { Helpers, RunHost, Samples, Selection } from '../generated/engine.js';
import { readFiles, writeFiles } from './files.ts';
import type { CallName, Calls, Source, Waveform, Writing } from './protocol.ts';

type Handlers = {
  [Name in CallName]: (
    request: Calls[Name]['request'],
    host: RunHost,
    helpers: Helpers,
  ) => Promise<Calls[Name]['reply']>;
};

let current: { key: string; session: Session } | undefined;
/** What the files that were last read hold. */
let selection: Selection | undefined;
/** The type of the input's file, if that has no header. */
let rawType: string | undefined;

async function open({ files, query, round, readers }: Source, host?: RunHost): Promise<Session> {
  const read = (chosen: File[]) =>
    readFiles(readers, chosen, query, (fraction) => {
      if (host?.wantsProgress()) host.progress({ text: 'Reading the files…', fraction }, '');
    });
  const [contents, rawTypes = []] = (await read(files)) ?? [];
  rawType = rawTypes[0]?.[1];
  if (round) return Session.openRound(contents, query, round.model, (await read(round.pair))?.[0]);
  // Progress carries the selection too, since the page needs it most when the opening fails.
  return Session.open(contents, query, (offered) => {
    selection = offered;
    rawType = rawTypes.find(([file]) => file === offered.input || file.endsWith(`/${offered.input}`))?.[1];
    host?.progress({ text: 'Checking the capture…', fraction: undefined }, JSON.stringify(offered));
  });
}

async function sessionOf(source: Source, host?: RunHost): Promise<Session> {
  if (current?.key !== source.key) {
    // The old capture goes first, so that two large ones are never held at once.
    current?.session.free();
    current = selection = undefined;
    current = { key: source.key, session: await open(source, host) };
  }
  return current.session;
}

async function written([name, parts, rate, about]: Samples, { readers, format }: Writing): Promise<Waveform> {
  const [files, caveat] = await writeFiles(readers, ...format, name, parts, rate);
  return { files, caveat, about };
}

export const handlers: Handlers = {
  async open(source, host) {
    const [session, { query }] = [await sessionOf(source, host), source];
    return { preview: session.preview(query), findings: session.findings(query), selection, rawType };
  },
  findings: async (source) => (await sessionOf(source)).findings(source.query),
  fit: async (source, host, helpers) => (await sessionOf(source)).fit(source.query, host, helpers),
  async waveform(request) {
    const { model, files, query, readers, bits } = request;
    return written(waveform(model, (await readFiles(readers, files, query))?.[0], query, bits), request);
  },
  testSignal: (request) => written(testSignal(request.query), request),
  redeploy: async (source, host) => (await sessionOf(source)).redeploy(source.query, host),
  tradeOff: async (source, host) => (await sessionOf(source)).tradeOff(host),
  chain: async (source) => (await sessionOf(source)).chain(source.query, source.isFitted),
  livePreview: (query) => Promise.resolve(livePreview(query)),
  liveRefit: ({ query, model }, host) => liveRefit(query, model, host),
  study: async (source, host, helpers) =>
    (await sessionOf(source)).study(source.query, host, helpers),
  checkArithmetic: ({ cases }) => checkArithmetic(cases),
  checkGpu: ({ cases }) => checkGpu(cases),
  benchmark: (_, host, helpers) => benchmarkDevice(host, helpers),
};
