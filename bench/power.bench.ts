import { sharedData, test } from '../tests/browser/fixtures.ts';
import * as ui from '../tests/browser/playground.ts';
import { lte, print, secondsUntil } from './tools.ts';

const SWEPT = 'passes|Give a';

test('the power sweep against the Run before it', async ({ freshPage }) => {
  const sources: [string, string, string[]][] = [
    ['GaN, synthetic', 'example=thermal', []],
    ['Rapp, synthetic', 'example=rapp', []],
    ['GaN at 8 dB of back-off, synthetic', 'example=thermal&back-off=8', []],
    ['APA_200MHz', '', ui.trainingPair()],
    ['lte-10c', '', lte()],
    ['ZVE-3W-83+, a table', '', [sharedData('sweeps/ZVE-3W-83+.csv')]],
  ];
  const rows = [];
  for (const [name, settings, files] of sources) {
    const page = await freshPage();
    await ui.visit(page, settings);
    if (files.length > 0) await ui.open(page, files);
    // A table's sweep follows its run unasked.
    const isTable = files.length === 1;
    const [run, end] = await secondsUntil(
      page,
      isTable ? ['highest-passing', 'Sweeping'] : ['run-state', 'done'],
      ['highest-passing', isTable ? SWEPT : ''],
    );
    const started = performance.now();
    if (!isTable) {
      await page.getByRole('tab', { name: 'Power sweep' }).dispatchEvent('click');
      await page.waitForFunction(
        (text) =>
          new RegExp(text).test(
            document.querySelector('[data-testid=highest-passing]')?.textContent ?? '',
          ),
        SWEPT,
      );
    }
    const sweep = isTable ? end - run : (performance.now() - started) / 1000;
    rows.push([name, run, sweep, sweep / run]);
    await page.close();
  }
  print('Seconds in the page', ['Source', 'Run', 'Power sweep', 'Ratio'], rows);
});
