import { messageOf } from '../errors.ts';
import { loadExports } from '../modules.ts';
import { download, say } from './dom.ts';

/** Saves a model as the function or the table that `name` ends in. A refusal is shown in `error`. */
export async function saveCode(model: string, name: string, error: HTMLElement, bits?: number): Promise<void> {
  try {
    download(name, (await loadExports())(model, name.slice(name.lastIndexOf('.') + 1), bits));
    say(error, '');
  } catch (refusal) {
    say(error, messageOf(refusal));
  }
}
