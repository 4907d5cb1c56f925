// The list of recent runs: name one, reopen one, or draw it behind the current one.

import { showResult } from '../app/history.ts';
import { isFit, type Result } from '../app/result.ts';
import { app, overlays } from './app.ts';
import { Fields, settingsForm } from './field.tsx';
import { clock } from './notices.tsx';
import { CheckBox, typeset } from './parts.tsx';

function Item({ result, name }: { result: Result; name: string }) {
  const { time, value } = result;
  const others = overlays.value.filter((other) => other !== time);
  const isOverlaid = others.length < overlays.value.length;
  const overlay = () => (overlays.value = isOverlaid ? others : [...others, time]);
  const open = () => {
    showResult(app, result);
    scrollTo({ top: 0 });
  };
  return (
    <li aria-current={app.shown.value?.time === time}>
      <div>
        <strong>{name}</strong> {value.isPartial && <span class="badge">partial</span>}{' '}
        <span class="hint">
          {[name.includes(value.name) ? '' : value.name, clock.format(time)]
            .filter(Boolean)
            .join(' · ')}
        </span>
        <p class="hint">{typeset(value.brief)}</p>
      </div>
      {isFit(result) && app.kind.value === 'fit' && (
        <CheckBox label="Overlay" isOn={isOverlaid} toggle={overlay} />
      )}
      <button onClick={open}>Open</button>
    </li>
  );
}

export function RecentRuns() {
  const clear = () => {
    app.recent.clear();
    overlays.value = [];
  };
  return (
    <div id="recent" class="stack">
      <div class="row apart">
        <Fields
          class="naming"
          fields={settingsForm.value.fields.filter(({ name }) => name === 'name')}
        />
        <p id="recent-hint" class="hint">
          {app.recent.isStored.value
            ? 'Runs and their models are kept in this browser; captures never are.'
            : 'This browser does not let the page store anything, so runs last until it closes.'}
        </p>
        <button onClick={clear}>Clear</button>
      </div>
      <ul id="recent-runs">
        {app.recent.runs.value.map((run) => (
          <Item key={run.result.time} {...run} />
        ))}
      </ul>
    </div>
  );
}
