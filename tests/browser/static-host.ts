// The plainest static host: files from a folder, with no header but their type.

import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';

/** `DPD_SITE` names another build, such as a release's, to run the tests against. */
export const DIST = process.env.DPD_SITE ?? join(import.meta.dirname, '../../dist');

const TYPES: Record<string, string> = {
  '.css': 'text/css',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.json': 'application/json',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

export interface Host {
  url: string;
  /** The files served so far, relative to the folder. */
  served: string[];
  close(): Promise<void>;
}

/** Serves `folder` under `prefix` on a free loopback port. */
export async function host(folder = DIST, prefix = '/'): Promise<Host> {
  const served: string[] = [];
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url ?? '/', 'http://127.0.0.1');
    const file = pathname.slice(prefix.length) + (pathname.endsWith('/') ? 'index.html' : '');
    const body =
      pathname.startsWith(prefix) && (await readFile(join(folder, file)).catch(() => null));
    if (!body) return void response.writeHead(404).end();
    served.push(file);
    response.writeHead(200, { 'Content-Type': TYPES[extname(file)] ?? 'application/octet-stream' });
    response.end(body);
  });
  await new Promise<void>((listening) => server.listen(0, '127.0.0.1', listening));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${prefix}`,
    served,
    close: () =>
      new Promise((closed) => {
        server.close(() => closed());
        server.closeAllConnections();
      }),
  };
}
