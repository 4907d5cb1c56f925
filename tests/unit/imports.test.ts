import { readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';

const ROOT = 'www/src';

/** Each source file with those that it imports, for their types alone or later on too. */
const IMPORTS = new Map(
  readdirSync(ROOT, { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.tsx?$/.test(name) && !name.startsWith('generated'))
    .map((name) => {
      const { importedFiles } = ts.preProcessFile(readFileSync(join(ROOT, name), 'utf8'));
      return [
        name,
        importedFiles.map(({ fileName }) => join(dirname(name), fileName.split('?')[0])),
      ];
    }),
);

test('imports go one way', () => {
  const left = new Map(IMPORTS);
  // A file that imports none of those left is in no circle.
  for (let count = Infinity; left.size < count;) {
    count = left.size;
    for (const [name, imported] of left)
      if (!imported.some((other) => left.has(other))) left.delete(name);
  }
  expect(IMPORTS.get('main.tsx')).toContain(join('app', 'history.ts'));
  expect([...left.keys()]).toEqual([]);
});

test('the actions know nothing of the views or the browser', () => {
  const ofActions = [...IMPORTS]
    .filter(([name]) => name.startsWith('app'))
    .flatMap(([, imported]) => imported);
  expect(ofActions.filter((name) => /^(ui|browser|modules)/.test(name))).toEqual([]);
});
