// Saving a plot as a picture or as its numbers.

import type { Plot, View } from '../viewer.ts';
import { openDialog } from './dialog.ts';
import { button, download, el } from './dom.ts';

const [WIDTH, HEIGHT] = [960, 540];
/** Pixels in a PNG for each of the drawing's, to stay sharp on a slide. */
const PNG_SCALE = 2;

async function rasterise(svg: string): Promise<Blob> {
  const image = new Image();
  image.src = URL.createObjectURL(new Blob([svg], { type: 'image/svg+xml' }));
  await image.decode();
  const canvas = new OffscreenCanvas(PNG_SCALE * WIDTH, PNG_SCALE * HEIGHT);
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return canvas.convertToBlob();
}

export function offerDownloads(plot: Plot, view: View): void {
  const name = plot.title.toLowerCase().replace(/[^a-z0-9]+/g, '-');
  const svg = plot.svg({ ...view, width: WIDTH, height: HEIGHT, standalone: true });
  const contents = {
    SVG: () => svg,
    PNG: () => rasterise(svg),
    CSV: () => plot.csv(),
  };
  const buttons = Object.entries(contents).map(([format, content]) =>
    button(format, async () => {
      download(`${name}.${format.toLowerCase()}`, await content());
      dialog.close();
    }),
  );
  const dialog = openDialog(`Save “${plot.title}”`, el('div', { class: 'row' }, ...buttons));
}
