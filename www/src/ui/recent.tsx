// The list of recent runs: reopen one, or draw it behind the current one.

import { useMemo } from 'preact/hooks';
import { openModel } from '../app/captures.ts';
import { showResult } from '../app/history.ts';
import { resultOf, type RunRecord } from '../app/recent-runs.ts';
import { isFit, type Fit } from '../app/result.ts';
import { app, overlays } from './app.ts';
import { clock } from './notices.tsx';
import { CheckBox, FilesButton, typeset } from './parts.tsx';

function Item({ record }: { record: RunRecord }) {
  const result = useMemo(() => resultOf(record), [record.time, record.query]);
  if (!result) return null;
  const others = overlays.value.filter(({ time }) => time !== result.time);
  const isOverlaid = others.length < overlays.value.length;
  const overlay = (fit: Fit) => (overlays.value = isOverlaid ? others : [...others, fit]);
  const open = () => {
    showResult(app, result);
    scrollTo({ top: 0 });
  };
  return (
    <li>
      <div>
        <strong>{record.name}</strong>
        <p class="hint">{typeset(result.value.brief)}</p>
      </div>
      <span class="hint">{clock.format(record.time)}</span>
      {isFit(result) && (
        <CheckBox label="Overlay" isOn={isOverlaid} toggle={() => overlay(result)} />
      )}
      <button onClick={open}>Open</button>
    </li>
  );
}

export function RecentRuns() {
  // Of the points that were taken in one run, the last is listed.
  const records = app.recent.records.value.filter(
    (record, at, all) => all.findIndex(({ time }) => time === record.time) === at,
  );
  const clear = () => {
    app.recent.clear();
    overlays.value = [];
  };
  return (
    <section id="recent" class="card stack" aria-labelledby="recent-title">
      <div class="row apart">
        <h2 id="recent-title">Recent runs</h2>
        <div class="row">
          <FilesButton
            take={([file]) => file && openModel(app, file)}
            input={{ accept: '.json', multiple: false }}
          >
            Open a saved model
          </FilesButton>
          {records.length > 0 && <button onClick={clear}>Clear</button>}
        </div>
      </div>
      <p id="recent-hint" class="hint">
        {app.recent.isStored.value
          ? 'Finished runs and their models are kept in this browser; captures never are.'
          : 'This browser does not let the page store anything, so runs last until it closes.'}
      </p>
      <ul id="recent-runs">
        {records.map((record) => (
          <Item key={record.time} record={record} />
        ))}
      </ul>
    </section>
  );
}
