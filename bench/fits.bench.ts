import { test } from '../tests/browser/fixtures.ts';
import * as ui from '../tests/browser/playground.ts';
import { fit, lte, print, secondsUntil } from './tools.ts';

const LEVEL_DB = -39;

test('time to −39 dB', async ({ freshPage }) => {
  const rows = [];
  for (const [name, files] of [['lte-10c', lte()], ['APA_200MHz', ui.trainingPair()]] as const) {
    const [inPage, natively] = [[], []] as number[][];
    for (const method of ['lbfgs', 'auto']) {
      const settings = `task=amplifier&method=${method}&iterations=${method === 'auto' ? 300 : 900}`;
      const page = await freshPage();
      await ui.visit(page, settings);
      await ui.open(page, files);
      inPage.push(...(await secondsUntil(page, ['validation-nmse', '^-(39|4\\d)'])));
      await page.close();
      const reached = fit(files, settings).history.find((at) => at.validation_nmse_db <= LEVEL_DB);
      natively.push(reached?.seconds ?? NaN);
    }
    rows.push([`${name}, page`, ...inPage, inPage[0] / inPage[1]]);
    rows.push([`${name}, native`, ...natively, natively[0] / natively[1]]);
  }
  print('Seconds to −39 dB validation NMSE, 4 × 1', ['Capture', 'L-BFGS(900)', 'auto', 'Ratio'], rows);
});
