// Share: a link to the result, and what it gives away.

import { HIDDEN_CONTROLS } from '../app/address.ts';
import type { App } from '../app/app.ts';
import { isFitView, studyOf } from '../app/studies.ts';
import type { State } from '../app/store.ts';
import { studyForm, type Link } from '../viewer.ts';
import { messageOf } from '../errors.ts';
import { openDialog } from './dialog.ts';
import { button, byId, el, errorNotice, say, setText } from './dom.ts';

export interface Shareable {
  hasModel: boolean;
  link: (address: string, coefficients: boolean) => Link;
}

function openShareDialog(result: Shareable): void {
  const attributes = { type: 'text', readonly: '', 'aria-label': 'Link' };
  const link = el('input', { ...attributes, 'data-testid': 'share-link' });
  const coefficients = el('input', { type: 'checkbox' });
  const option = el('label', { class: 'row' }, coefficients, 'Include the exact coefficients');
  option.hidden = !result.hasModel;
  const bare = el('input', { type: 'checkbox' });
  const forSlides = el('label', { class: 'row' }, bare, 'Hide the controls, for slides and frames');
  const [discloses, length, error] = [el('p'), el('p', { class: 'hint' }), errorNotice()];

  const copy = button('Copy', async () => {
    link.select();
    try {
      await navigator.clipboard.writeText(link.value);
      setText(copy, 'Copied');
    } catch {
      say(error, 'The browser did not allow copying. The link is selected: copy it by hand.');
    }
  });
  copy.className = 'primary';

  function make(): void {
    try {
      const made = result.link(location.href.split('#')[0] ?? '', coefficients.checked);
      link.value = bare.checked ? `${made.url}&${HIDDEN_CONTROLS}` : made.url;
      setText(discloses, made.discloses);
      setText(length, `${String(link.value.length)} characters. Nothing is stored on a server.`);
      setText(copy, 'Copy');
      say(error, '');
    } catch (refusal) {
      coefficients.checked = false;
      say(error, messageOf(refusal));
    }
  }
  for (const box of [coefficients, bare]) box.addEventListener('change', make);
  make();
  const row = el('div', { class: 'row' }, link, copy);
  openDialog('Link to this result', row, option, forSlides, error, discloses, length);
  link.select();
}

/** The result of the view that is open. */
function shareableOf(state: State): Shareable | undefined {
  if (isFitView(state)) return state.shown;
  const [study, { by }] = [studyOf(state), studyForm(state.query)];
  return study && { hasModel: false, link: (address) => study.link(address, by) };
}

export function mountShare({ store }: App): void {
  const share = byId('share', HTMLButtonElement);
  share.addEventListener('click', () => {
    const result = shareableOf(store.state);
    if (result) openShareDialog(result);
  });
  store.watch(['shown', 'studies', 'query'], (state) => (share.disabled = !shareableOf(state)));
}
