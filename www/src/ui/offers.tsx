// A button on each point of a plot that can be taken.

import type { Plot, View } from '../viewer.ts';
import { app } from './app.ts';
import { typeset } from './parts.tsx';

interface Offer {
  curve: string;
  label: string;
  point: [number, number];
  taken: boolean;
}

interface Props<Own> {
  all: Own[];
  plot: Plot;
  view: View;
  take: (offer: Own) => unknown;
}

export function Offers<Own extends Offer>({ all, plot, view, take }: Props<Own>) {
  const places = plot.places(
    view,
    all.map(({ point }) => point),
  );
  const placed = all.flatMap((offer, at) =>
    places[at] ? [{ ...offer, x: places[at][0], y: places[at][1] }] : [],
  );
  const offers = placed.filter(({ curve }) => !view.hidden.includes(curve));
  /** Points overlap, so a click goes to the one that is nearest to the pointer. The keyboard has no position. */
  const choose = (
    own: (typeof offers)[number],
    { detail, offsetX, offsetY, target }: MouseEvent,
  ) => {
    const off = (offset: number) =>
      detail === 0 ? 0 : offset - (target as Element).clientWidth / 2;
    const distance = ({ x, y }: typeof own) =>
      Math.hypot(x - own.x - off(offsetX), y - own.y - off(offsetY));
    const nearest = offers.reduce(
      (best, other) => (distance(other) < distance(best) ? other : best),
      own,
    );
    if (!app.isBusy.value) take(nearest);
  };
  return (
    <>
      {offers.map((offer) => (
        // Not disabled, which would drop the keyboard's place.
        <button
          key={offer.label}
          class="offer"
          style={{ left: offer.x, top: offer.y }}
          title={typeset(offer.label)}
          aria-label={typeset(offer.label)}
          aria-pressed={offer.taken}
          aria-disabled={app.isBusy.value}
          onClick={(event) => choose(offer, event)}
        />
      ))}
    </>
  );
}
