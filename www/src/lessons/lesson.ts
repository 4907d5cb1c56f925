// What a lesson is made of.

import type { Panel } from '../app/desk.ts';

export interface Scene {
  query: string;
  /**
   * `open` only shows the capture, and `run` fits it. `deploy` then compares the sizes, and `play`
   * plays a round. `take` changes the predistorter of the scene before.
   */
  does: 'open' | 'run' | 'deploy' | 'play' | 'take';
  probe?: { stage: number; isOn: boolean };
  panel?: Panel;
}

export interface Step {
  text: string;
  /** The test id of what to look at. */
  look: string;
  before: Scene;
  /** The plot would give the answer away, so it is covered until one is chosen. */
  isCovered?: boolean;
  question: string;
  choices: string[];
  /** The place of the right choice. */
  right: number;
  after: Scene;
  /** A browser test checks every figure that it states. */
  answer: string;
  /** Sliders to play with afterwards. */
  sliders?: string[];
}

export interface Lesson {
  /** In the address. */
  name: string;
  title: string;
  steps: Step[];
}

/** The panels that hold what a step may look at, by its test id. Deploy is opened by its scene. */
export const PANEL_OF: Partial<Record<string, Panel>> = {
  'chain-spectrum': 'chain',
  'chain-envelope': 'chain',
  budget: 'budget',
  landscape: 'landscape',
  'between-minima': 'landscape',
};

export const open = (query: string): Scene => ({ query, does: 'open' });
export const run = (query: string): Scene => ({ query, does: 'run' });
