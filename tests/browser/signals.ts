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
