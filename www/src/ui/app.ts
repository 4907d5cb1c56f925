// The state that the views show: the application's, and the little that is theirs alone.

import { effect, signal } from '@preact/signals';
import { Live } from '../app/live.ts';
import type { Fit } from '../app/result.ts';
import { App } from '../app/state.ts';
import { browser } from '../browser.ts';
import type { Theme } from '../viewer.ts';

export const app = new App(browser);
export const live = new Live(app);

/** Earlier runs that are drawn behind this one. */
export const overlays = signal<Fit[]>([]);

const system = matchMedia('(prefers-color-scheme: dark)');
const systemTheme = (): Theme => (system.matches ? 'dark' : 'light');

/** The system's choice until the user makes one. */
export const theme = signal(systemTheme());
system.addEventListener('change', () => (theme.value = systemTheme()));
effect(() => void (document.documentElement.dataset.theme = theme.value));
