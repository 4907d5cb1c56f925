// A race or a study: its plots, what it found, and its table.

import type { App } from '../app/app.ts';
import { studyOf } from '../app/studies.ts';
import { StudyResult, studyForm, type StudyTable } from '../viewer.ts';
import { arrange, button, byId, download, el, say, setText, table } from './dom.ts';
import { PlotView } from './plot-view.ts';
import { progressSelect } from './progress-select.ts';
import { studyChooser } from './study-chooser.ts';

const NO_VALUE = '–';

function tableView({ title, headings, rows, best }: StudyTable): HTMLElement {
  const filled = rows.map((row) => row.map((cell) => cell || NO_VALUE));
  const view = table(title, headings, filled);
  const body = view.querySelector('tbody');
  for (const [row, column] of best) {
    const cell = body?.rows[row]?.cells[column];
    cell?.replaceChildren(el('strong', { class: 'best' }, ...cell.childNodes));
  }
  return view;
}

export function mountStudyView(app: App): void {
  const { store } = app;
  const by = progressSelect(() => {
    app.set('by', by.value);
  });
  const outcome = new PlotView('study-outcome');
  const curves = new PlotView('study-curves', by.element);
  const plots = el('div', { class: 'study-plots' });

  const sentence = el('p', { 'data-testid': 'study-sentence' });
  const conditions = el('p', { class: 'hint' });
  const notes = el('p', { class: 'notice warning' });
  const verdict = el('div', { class: 'card verdict' }, sentence, notes, conditions);

  const [title, numbers] = [el('h2'), el('div', { 'data-testid': 'study-table' })];
  const save = button('Save table as CSV', () => {
    const study = studyOf(store.state);
    if (study) download(`${study.kind}.csv`, study.csv(by.value), 'text/csv');
  });
  const heading = el('div', { class: 'row apart' }, title, save);
  const tableCard = el('div', { class: 'card study-table' }, heading, numbers);
  const insights = ['landscape', 'between-minima', 'overfitting'].map((testId) => {
    const [view, caption] = [new PlotView(testId), el('p', { class: 'hint' })];
    view.element.append(caption);
    return { view, caption };
  });
  const insightPlots = el('div', { class: 'study-plots insights' }, ...insights.map(({ view }) => view.element));
  byId('study-view').append(studyChooser(app), plots, verdict, insightPlots, tableCard);

  let [subject, drawn] = ['', ''];
  store.watch(['query', 'studies', 'shown', 'theme'], (state) => {
    const form = studyForm(state.query);
    if (form.view === 'fit') return;
    by.element.value = form.by;
    const result = studyOf(state);
    const study = result ?? StudyResult.blank(state.query);

    const charts = study.plots(form.by);
    const views = charts.map((chart) => (chart.title === 'Convergence' ? curves : outcome));
    const now = `${form.kind} ${form.by} ${study.fingerprint}`;
    charts.forEach((chart, at) => {
      if (now !== subject) views[at]?.zoom(undefined);
      views[at]?.show(chart, state.theme);
    });
    const found = study.insights(form.by);
    insightPlots.hidden = found.every((chart) => chart.isEmpty);
    insights.forEach(({ view, caption }, at) => {
      const chart = found[at];
      view.element.hidden = chart?.isEmpty ?? true;
      if (now !== subject) view.zoom(undefined);
      if (chart) view.show(chart, state.theme);
      setText(caption, chart?.summary ?? '');
    });
    subject = now;
    arrange(
      plots,
      views.map((view) => view.element),
    );

    setText(sentence, study.sentence(form.by));
    say(conditions, result?.conditions ?? '');
    say(notes, study.notes);
    const contents = study.table(form.by);
    tableCard.hidden = contents.rows.length === 0;
    setText(title, contents.title);
    // Left alone when nothing changed, so that it keeps the focus and its scrolling.
    const key = JSON.stringify(contents);
    if (key !== drawn) numbers.replaceChildren(tableView(contents));
    drawn = key;
  });
}
