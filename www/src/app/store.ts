// The page's state. Actions change it, and views watch the parts that they show.

import type { FitResult, Kind, StudyResult, Theme, TradeOff } from '../viewer.ts';
import type { Notice, Round, Selection, Status } from '../worker/protocol.ts';

export type RunState = 'idle' | 'ready' | 'running' | 'paused' | 'done' | 'failed';

export interface State {
  /** The settings that were given, as in the URL. */
  query: string;
  /** The user's capture. Empty while an example is chosen. */
  files: File[];
  /** Set once a predistorted waveform has been measured; `files` stay the first capture. */
  round: Round | undefined;
  findings: Notice[];
  /** The signals in the files, and which of them are used. */
  selection: Selection | undefined;
  /** The type of the input's file, if that has no header. */
  rawType: string | undefined;
  run: RunState;
  status: Status | undefined;
  /** The last good result, or the capture before any fit. */
  shown: FitResult | undefined;
  /** Set while `shown` is a result that came from elsewhere, such as a link. */
  restored: FitResult | undefined;
  /** The last fit that ended, with the settings that it ran on. */
  finished: { result: FitResult; query: string } | undefined;
  /** The result that the session's worker holds too, and can go on from. */
  held: FitResult | undefined;
  /** Whether the step Deploy is open. */
  deploying: boolean;
  /** Of the last fit that ended. */
  tradeOff: TradeOff | undefined;
  /** The point of the signal chain that is shown, and whether predistortion is on there. */
  probe: { stage: number; isOn: boolean };
  /** The lesson that is open, as in the address: `lesson=…`, with any `&step=…`. */
  lesson: string | undefined;
  /** Earlier runs that are drawn behind this one. */
  overlays: { time: number; name: string; result: FitResult }[];
  /** The last result of the race, and of each study. */
  studies: Partial<Record<Kind, StudyResult>>;
  banner: string;
  captureError: string;
  runError: string;
  linkError: string;
  theme: Theme;
}

export class Store {
  state: Readonly<State> = {
    query: '',
    files: [],
    round: undefined,
    findings: [],
    selection: undefined,
    rawType: undefined,
    run: 'idle',
    status: undefined,
    shown: undefined,
    restored: undefined,
    finished: undefined,
    held: undefined,
    deploying: false,
    tradeOff: undefined,
    probe: { stage: 3, isOn: true },
    lesson: undefined,
    overlays: [],
    studies: {},
    banner: '',
    captureError: '',
    runError: '',
    linkError: '',
    theme: 'light',
  };

  private readonly watchers: { keys: (keyof State)[]; show: (state: State) => void }[] = [];

  update(change: Partial<State>): void {
    const before = this.state;
    const after = { ...before, ...change };
    this.state = after;
    for (const { keys, show } of this.watchers) {
      if (keys.some((key) => before[key] !== after[key])) show(this.state);
    }
  }

  /** Calls `show` now, and whenever one of `keys` changes. */
  watch(keys: (keyof State)[], show: (state: State) => void): void {
    this.watchers.push({ keys, show });
    show(this.state);
  }

  /** Whether what is shown is a fit that Deploy and the signal chain can go on from. */
  get holdsShown(): boolean {
    return this.state.held !== undefined && this.state.held === this.state.shown;
  }

  get busy(): boolean {
    return this.state.run === 'running' || this.state.run === 'paused';
  }
}
