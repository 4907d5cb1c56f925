// A lesson beside the live plots. Each step sets the controls, asks, and then shows.

import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { goToLesson } from '../app/history.ts';
import { stage } from '../app/scenes.ts';
import { given } from '../app/source.ts';
import { LESSONS } from '../lessons/all.ts';
import { PANEL_OF, type Lesson, type Step } from '../lessons/lesson.ts';
import { app, live } from './app.ts';
import { Fields, settingsForm } from './field.tsx';
import { pointer } from './pointer.ts';

const MENU = 'lesson=all';
const addressOf = (lesson: Lesson, at: number) => `lesson=${lesson.name}&step=${at + 1}`;

function Go({
  to,
  children,
  class: kind,
}: {
  to: string;
  children: ComponentChildren;
  class?: string;
}) {
  return (
    <button class={kind} onClick={() => goToLesson(app, to)}>
      {children}
    </button>
  );
}

function close(): void {
  goToLesson(app, undefined);
  document.getElementById('view-learn')?.focus({ preventScroll: true });
}

function Heading({ title }: { title: string }) {
  const heading = useRef<HTMLHeadingElement>(null);
  useLayoutEffect(() => heading.current?.focus({ preventScroll: true }), []);
  return (
    <div class="row apart">
      <h2 ref={heading} tabIndex={-1}>
        {title}
      </h2>
      <button class="quiet" aria-label="Close the lessons" onClick={close}>
        ✕
      </button>
    </div>
  );
}

function Experiment({ lesson, at, step }: { lesson: Lesson; at: number; step: Step }) {
  const [chosen, setChosen] = useState<number>();
  const [staged, setStaged] = useState<'before' | 'after'>();
  const [tries, setTries] = useState(0);
  const [failures, setFailures] = useState(0);
  const isUnfinished = failures > tries;
  const scene = chosen === undefined ? 'before' : 'after';
  const outcome = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const controller = new AbortController();
    if (scene === 'after') outcome.current?.focus({ preventScroll: true });
    const wanted = { ...step[scene], panel: PANEL_OF[step.look] };
    void stage(app, wanted, controller.signal).then((isWhole) => {
      if (controller.signal.aborted) return;
      if (isWhole) setStaged(scene);
      else setFailures(tries + 1);
    });
    return () => controller.abort();
  }, [scene, tries]);
  useLayoutEffect(() => {
    const isAsking = staged !== 'after';
    pointer.value = { at: step.look, isAsking, isCovered: isAsking && step.isCovered };
    if (!isAsking) outcome.current?.parentElement?.scrollTo({ top: 1e4 });
    if (staged && step.sliders) live.prepare();
    return () => (pointer.value = {});
  }, [staged]);

  const [isAnswered, isRight] = [staged === 'after', chosen === step.right];
  const following = LESSONS[LESSONS.indexOf(lesson) + 1];
  const afterLast: [string, string] = following
    ? ['Next lesson', addressOf(following, 0)]
    : ['All lessons', MENU];
  const [next, to] =
    at + 1 < lesson.steps.length ? ['Next step', addressOf(lesson, at + 1)] : afterLast;
  const mark = (isMarked: boolean) => (isAnswered && isMarked ? 'right' : '');
  const verdict = <strong class={mark(isRight)}>{isRight ? 'Right. ' : 'Not quite. '}</strong>;
  return (
    <>
      <Heading title={lesson.title} />
      <p class="hint">
        Step {at + 1} of {lesson.steps.length}
      </p>
      <p>{step.text}</p>
      <fieldset disabled={staged !== 'before' || chosen !== undefined}>
        <legend>{step.question}</legend>
        {step.choices.map((label, choice) => (
          <button
            class={mark(choice === step.right)}
            aria-pressed={choice === chosen}
            onClick={() => setChosen(choice)}
          >
            {label}
          </button>
        ))}
      </fieldset>
      <div ref={outcome} class="outcome" role="status" tabIndex={-1}>
        {isUnfinished && (
          <div class="notice warning row">
            <p>The experiment did not come to its end.</p>
            <button onClick={() => setTries(failures)}>Try again</button>
          </div>
        )}
        {staged !== scene &&
          !isUnfinished &&
          (scene === 'before' ? 'Setting the experiment up…' : 'Trying it…')}
        {isAnswered && (
          <p data-testid="answer">
            {verdict}
            {step.answer}
          </p>
        )}
      </div>
      {isAnswered && (
        <Fields
          class="sliders"
          fields={settingsForm.value.fields.filter(({ name }) => step.sliders?.includes(name))}
        />
      )}
      <div class="row apart ways">
        {at > 0 ? <Go to={addressOf(lesson, at - 1)}>Back</Go> : <Go to={MENU}>All lessons</Go>}
        <Go to={to} class={isAnswered ? 'primary' : ''}>
          {next}
        </Go>
      </div>
    </>
  );
}

export function LessonPanel({ address }: { address: string }) {
  const lesson = LESSONS.find(({ name }) => name === given(address, 'lesson'));
  const at = Number(given(address, 'step') ?? 1) - 1;
  const step = lesson?.steps[at];
  useLayoutEffect(() => {
    const message = 'In the address: there is no such lesson or step.';
    if (!step && address !== MENU)
      app.trouble.value = { place: 'address', code: 'setting', message };
  }, []);
  if (lesson && step) return <Experiment lesson={lesson} at={at} step={step} />;
  return (
    <>
      <Heading title="Learn" />
      <p class="hint">
        Each is a few experiments on a synthetic amplifier. Your own work comes back when you close
        it.
      </p>
      <ol class="lessons">
        {LESSONS.map((own) => (
          <li>
            <Go to={addressOf(own, 0)}>{own.title}</Go>
          </li>
        ))}
      </ol>
    </>
  );
}
