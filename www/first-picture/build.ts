// Has the engine open the first example at build time, so that a first visit need not wait for it.

import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import * as engine from '../src/generated/engine.js';
import * as viewer from '../src/generated/viewer.js';

const GENERATED = join(import.meta.dirname, '../src/generated');

export async function writeFirstPicture(): Promise<void> {
  engine.initSync({ module: await readFile(join(GENERATED, 'engine_bg.wasm')) });
  viewer.initSync({ module: await readFile(join(GENERATED, 'viewer_bg.wasm')) });
  const [first] = viewer.examples();
  const query = viewer.withSetting('', 'example', first.name);
  const session = engine.Session.open(undefined, query, { selected() {}, checked() {} });
  await writeFile(join(GENERATED, 'first-picture.json'), session.preview(query));
  session.free();
}
