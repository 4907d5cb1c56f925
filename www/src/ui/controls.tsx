// The column of controls: three steps or a lesson, and Run, Pause and Stop under them.

import type { ComponentType } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { canStopCheck, stopAll } from '../app/checks.ts';
import { canBringBack, undo } from '../app/controls.ts';
import { canRun, run } from '../app/fits.ts';
import { goToLesson } from '../app/history.ts';
import { togglePause } from '../app/runner.ts';
import { problemOf, type Problem } from '../errors.ts';
import { once } from '../modules.ts';
import { app } from './app.ts';
import { CaptureStep } from './capture-step.tsx';
import { Fields, settingsForm } from './field.tsx';
import { ErrorNotice, typeset } from './parts.tsx';
import { fieldsAt } from './places.ts';

const loadLessons = once('gives the lessons', () => import('./lesson.tsx'));

function Steps() {
  const { idea, size } = settingsForm.value;
  const { view, uses_method } = app.studyForm.value;
  return (
    <div class="steps">
      <CaptureStep />
      <section aria-labelledby="model-title">
        <h2 id="model-title">
          <span class="step">2</span> Model <small>{size}</small>
        </h2>
        <Fields id="model-fields" fields={fieldsAt('model')} />
        <details>
          <summary>Advanced</summary>
          <Fields fields={fieldsAt('model-advanced')} />
        </details>
      </section>
      <section aria-labelledby="method-title" hidden={view !== 'fit' && !uses_method}>
        <h2 id="method-title">
          <span class="step">3</span> Optimiser
        </h2>
        <Fields id="method-fields" fields={fieldsAt('method')} />
        <p class="hint">{idea}</p>
        <details>
          <summary>Options and budget</summary>
          <Fields fields={fieldsAt('method-advanced')} />
        </details>
      </section>
    </div>
  );
}

function Lessons({ address }: { address: string }) {
  const [loaded, setLoaded] = useState<{ LessonPanel: ComponentType<{ address: string }> }>();
  useEffect(() => {
    loadLessons().then(setLoaded, (error: unknown) => {
      goToLesson(app, undefined);
      app.trouble.value = { ...problemOf(error), place: 'address' };
    });
  }, []);
  return (
    <section id="lesson" aria-label="Lesson">
      {loaded && <loaded.LessonPanel key={address} address={address} />}
    </section>
  );
}

function runProblem(): Problem | undefined {
  const message = app.isBusy.value ? undefined : app.fit.value?.value.failure;
  return app.trouble.value?.place === 'run'
    ? app.trouble.value
    : message
      ? { code: 'fit', message }
      : undefined;
}

function RunBar() {
  const [state, isBusy] = [app.runState.value, app.isBusy.value];
  const canStop = isBusy || canStopCheck(app);
  const status =
    app.session.opening.value ??
    app.run.value?.status ??
    (state === 'idle' ? app.opening.value?.status : undefined);
  const bar = useRef<HTMLElement>(null);
  const hadFocus = bar.current?.querySelector('button:focus') != null;
  // A button that is disabled or gone would drop the keyboard's place. Run is never that, and a
  // second Enter on it does nothing.
  useLayoutEffect(() => {
    if (hadFocus && !bar.current?.querySelector('button:focus:enabled'))
      bar.current?.querySelector<HTMLElement>('#run')?.focus({ preventScroll: true });
  });
  const isPartial = !isBusy && app.shown.value?.value.isPartial === true;
  const fraction =
    status?.fraction ??
    (state === 'running' || state === 'idle' ? undefined : Number(state === 'done'));
  return (
    <section ref={bar} class="run-bar" aria-label="Fit controls">
      <ErrorNotice id="run-error" problem={runProblem()} />
      <div class="buttons">
        <button
          id="run"
          class="primary"
          disabled={!canRun(app)}
          aria-disabled={isBusy}
          onClick={() => isBusy || void run(app)}
        >
          Run
        </button>
        <button id="pause" disabled={!isBusy} onClick={() => togglePause(app)}>
          {state === 'paused' ? 'Resume' : 'Pause'}
        </button>
        <button id="stop" disabled={!canStop} onClick={() => stopAll(app)}>
          Stop
        </button>
      </div>
      <progress key={fraction === undefined} max={1} value={fraction} aria-label="Progress" />
      <div class="status">
        <span id="run-state" data-testid="run-state" role="status">
          {state}
        </span>
        <span id="run-status">{typeset(status?.text ?? (isPartial ? 'in part' : ''))}</span>
        {canBringBack(app) && (
          <span id="replaced">
            The last result was replaced.{' '}
            <button class="link" onClick={() => undo(app)}>
              Undo
            </button>
          </span>
        )}
      </div>
    </section>
  );
}

export function Controls() {
  const address = app.visit.value.lesson?.address;
  return (
    <div class="controls">
      {address === undefined ? <Steps /> : <Lessons address={address} />}
      <RunBar />
    </div>
  );
}
