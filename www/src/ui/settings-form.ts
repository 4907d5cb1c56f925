// Lays the settings that Rust describes out over the three steps.

import type { App } from '../app/app.ts';
import { exampleOf, fullQuery } from '../app/source.ts';
import { form, type Field } from '../viewer.ts';
import { arrange, byId, setText } from './dom.ts';
import { SLIDERS, fieldView, type FieldView, type Slider } from './field.ts';

/** The settings in plain view, by name; the rest are folded away, by group. */
const PLACES: Record<string, string> = {
  task: 'model-fields',
  layers: 'model-fields',
  blocks: 'model-fields',
  method: 'method-fields',
  'raw-type': 'raw-field',
  Capture: 'capture-fields',
  Bench: 'bench-fields',
  Task: 'model-advanced',
  Deploy: 'deploy-fields',
  Model: 'model-advanced',
  Optimiser: 'method-advanced',
  Method: 'method-advanced',
};

const FULL_WIDTH = ['task', 'raw-type', 'channels', 'method', 'predistorter', 'layer-sizes'];

export function mountSettingsForm(app: App): void {
  const views = new Map<string, FieldView>();

  function viewOf(field: Field, slider: Slider | undefined): HTMLElement {
    // Methods share option names, but not always their choices.
    const key = JSON.stringify([field.name, field.label, field.choices, slider]);
    const set = (value: string) => {
      app.adjust(field.name, value);
    };
    const view = views.get(key) ?? fieldView(field, set, slider);
    views.set(key, view);
    view.element.classList.toggle('full', FULL_WIDTH.includes(field.name));
    view.show(field);
    return view.element;
  }

  byId('bench-details').addEventListener('toggle', () => {
    app.live.prepare();
  });

  app.store.watch(['query', 'files', 'restored'], (state) => {
    const example = app.lacksCapture ? undefined : exampleOf(state);
    const synthetic = example !== undefined && !example.file;
    const { fields, idea, size } = form(example ? fullQuery(state) : state.query);
    const places = new Map(Object.values(PLACES).map((id) => [id, [] as HTMLElement[]]));
    for (const field of fields.filter(({ name }) => name !== 'example')) {
      const slider = synthetic ? SLIDERS[field.name] : undefined;
      const place = slider ? 'bench-fields' : (PLACES[field.name] ?? PLACES[field.group]);
      places.get(place ?? '')?.push(viewOf(field, slider));
    }
    for (const [id, elements] of places) arrange(byId(id), elements);
    byId('bench-details').hidden = !synthetic;
    byId('capture-details').hidden = synthetic;
    setText(byId('method-idea'), idea);
    setText(byId('model-size'), size);
  });
}
