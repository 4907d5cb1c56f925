// A signal and an amplifier that share no code with the page.

export type Signal = [number, number][];

export const csv = (signal: Signal) => `I,Q\n${signal.map((sample) => sample.join()).join('\n')}\n`;
export const parse = (file: Buffer) =>
  file
    .toString()
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').map(Number)) as Signal;

/** Three hundred tones with scrambled phases, across a fifth of the band. */
export function tones(samples: number, seed: number): Signal {
  return Array.from({ length: samples }, (_, n) => {
    let [re, im] = [0, 0];
    for (let tone = 0; tone < 300; tone++) {
      const frequency = (tone + Math.sin(tone * tone) / 2) / 1500 - 0.1;
      const phase = 2 * Math.PI * frequency * n + 1000 * Math.sin(seed * tone ** 1.5);
      [re, im] = [re + Math.cos(phase), im + Math.sin(phase)];
    }
    return [re / 55, im / 55];
  });
}

/** The bench: an amplifier that compresses and turns its input, seen late through a receiver. */
export function measure(played: Signal, turn: number, late: number): Signal {
  return played.map((_, n) => {
    const [re, im] = played[n - late] ?? [0, 0];
    const power = re * re + im * im;
    const [gain, angle] = [30 / (1 + 0.25 * power), turn + 0.3 * power];
    const [cos, sin] = [gain * Math.cos(angle), gain * Math.sin(angle)];
    return [re * cos - im * sin, re * sin + im * cos];
  });
}

/** A long capture with a spur, which takes a while to check, as raw files. */
export function longPair(samples: number) {
  let seed = 1;
  const noise = () => (seed = (seed * 48_271) % 2_147_483_647) / 2 ** 30 - 1;
  // Four poles leave a narrow band of the noise.
  const narrow = () => {
    const poles = [0, 0, 0, 0];
    return () => poles.reduce((x, last, at) => (poles[at] = 0.8 * last + 0.2 * x), 2 * noise());
  };
  const [re, im] = [narrow(), narrow()];
  const x: Signal = Array.from({ length: samples }, () => [re(), im()]);
  const y: Signal = measure(x, 0.4, 3).map(([re, im], n) => [
    re + 0.2 * Math.cos(1.1 * n) + 0.01 * noise(),
    im + 0.2 * Math.sin(1.1 * n) + 0.01 * noise(),
  ]);
  const file = (name: string, signal: Signal) => ({
    name,
    mimeType: 'application/octet-stream',
    buffer: Buffer.from(Float32Array.from(signal.flat()).buffer),
  });
  return [file('long-input.cf32', x), file('long-output.cf32', y)];
}
