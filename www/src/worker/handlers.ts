// What the session worker does for each call.

import { Session, benchmarkDevice, checkArithmetic, checkGpu, waveform } from '../generated/engine.js';
import type { Helpers, RunHost, Selection } from '../generated/engine.js';
import { readFiles, writeFiles } from './files.ts';
import type { CallName, Calls, Source } from './protocol.ts';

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

export const handlers: Handlers = {
  async open(source, host) {
    const [session, { query }] = [await sessionOf(source, host), source];
    return { preview: session.preview(query), findings: session.findings(query), selection, rawType };
  },
  findings: async (source) => (await sessionOf(source)).findings(source.query),
  fit: async (source, host, helpers) => (await sessionOf(source)).fit(source.query, host, helpers),
  async waveform({ model, files, query, format, readers }) {
    const [name, parts, rate, level] = waveform(model, (await readFiles(readers, files, query))?.[0], query);
    const [written, caveat] = await writeFiles(readers, ...format, name, parts, rate);
    return { files: written, caveat, level };
  },
  study: async (source, host, helpers) =>
    (await sessionOf(source)).study(source.query, host, helpers),
  checkArithmetic: ({ cases }) => checkArithmetic(cases),
  checkGpu: ({ cases }) => checkGpu(cases),
  benchmark: (_, host, helpers) => benchmarkDevice(host, helpers),
};
