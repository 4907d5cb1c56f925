import { readFileSync } from 'node:fs';
import { sharedData, test } from '../tests/browser/fixtures.ts';
import { trainingPair } from '../tests/browser/playground.ts';
import { SEEDS, fit, lte, native, print } from './tools.ts';

function readCsv(path: string): number[] {
  const lines = readFileSync(path, 'utf8').trim().split('\n').slice(1);
  return lines.flatMap((line) => line.split(',').map(Number));
}

/** NMSE of `dpd apply` on the test split's input, against all of its output as published. */
function testNmseDb(name: string, model: string): number {
  const split = (part: string) => sharedData(`captures/opendpd/${name}/test_${part}.csv`);
  const out = test.info().outputPath('modelled.csv');
  native('dpd', 'apply', model, split('input'), '--out', out);
  const [modelled, measured] = [readCsv(out), readCsv(split('output'))];
  const energy = (values: number[]) => values.reduce((sum, value) => sum + value * value, 0);
  return 10 * Math.log10(energy(measured.map((y, at) => y - modelled[at])) / energy(measured));
}

test('accuracy', () => {
  const model = test.info().outputPath('model.json');
  const rows = [
    ['APA_200MHz', ''],
    ['DPA_160MHz', ''],
    ['lte-10c', 'layers=8&blocks=2&iterations=450'],
  ].map(([name, settings]) => {
    const isLte = name === 'lte-10c';
    const fits = SEEDS.map((seed) => {
      const result = fit(
        isLte ? lte() : trainingPair(name),
        `${settings}&seed=${seed}`,
        '--save',
        model,
      );
      return { ...result, tested: isLte ? NaN : testNmseDb(name, model) };
    });
    const worst = (figure: 'seconds' | 'validation_nmse_db' | 'tested') =>
      Math.max(...fits.map((one) => one[figure]));
    const tested = isLte ? '' : worst('tested').toFixed(2);
    return [
      name,
      settings,
      fits[0].parameters,
      worst('seconds'),
      worst('validation_nmse_db').toFixed(2),
      tested,
    ];
  });
  const headings = ['Capture', 'Settings', 'Parameters', 'Seconds', 'Validation (dB)', 'Test (dB)'];
  print('NMSE by auto, natively; the worst of three seeds', headings, rows);
});
