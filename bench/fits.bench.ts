import { test } from '../tests/browser/fixtures.ts';
import * as ui from '../tests/browser/playground.ts';
import { SEEDS, lte, print, secondsUntil } from './tools.ts';

test('time to −39 dB', async ({ freshPage }) => {
  const rows = [];
  for (const [name, files] of [
    ['lte-10c', lte()],
    ['APA_200MHz', ui.trainingPair()],
  ] as const) {
    async function seconds(settings: string): Promise<number> {
      const page = await freshPage();
      await ui.visit(page, `task=amplifier&${settings}`);
      await ui.open(page, files);
      const [time] = await secondsUntil(page, ['validation-nmse', '^−(39|4\\d)']);
      await page.close();
      return time;
    }
    // L-BFGS from the shifted start draws no random number, so one run stands for every seed.
    const lbfgs = await seconds('method=lbfgs&iterations=900');
    let auto = 0;
    for (const seed of SEEDS) auto = Math.max(auto, await seconds(`iterations=300&seed=${seed}`));
    rows.push([name, lbfgs, auto, lbfgs / auto]);
  }
  const headings = [
    'Capture',
    'Bare L-BFGS(900)',
    'The default training, the slowest of three seeds',
    'Ratio',
  ];
  print('Seconds to −39 dB validation NMSE in the page, 4 × 1', headings, rows);
});
