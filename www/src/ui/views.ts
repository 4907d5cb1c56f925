// The tabs Fit, Compare and Studies. The one that is chosen is the setting `view`.

import type { App } from '../app/app.ts';
import { isStandIn } from '../app/studies.ts';
import { studyForm, type Tab } from '../viewer.ts';
import { button, byId } from './dom.ts';

const TABS: Record<Tab, string> = { fit: 'Fit', compare: 'Compare', studies: 'Studies' };

export function mountViews(app: App): void {
  const tabs = Object.entries(TABS).map(([name, label]) => {
    const choose = () => {
      app.store.update({ lesson: undefined });
      app.set('view', name === 'fit' ? '' : name);
    };
    return { name, element: button(label, choose, { class: 'quiet tab' }) };
  });
  byId('views').prepend(...tabs.map(({ element }) => element));

  app.store.watch(['query', 'lesson'], ({ query, lesson }) => {
    const { view, uses_method } = studyForm(query);
    for (const { name, element } of tabs) element.ariaCurrent = name === view && !lesson ? 'page' : null;
    byId('fit-view').hidden = view !== 'fit';
    byId('study-view').hidden = view === 'fit';
    byId('method-step').hidden = view !== 'fit' && !uses_method;
  });
  app.store.watch(['query', 'run'], ({ query, shown, run }) => {
    const needsPreview = isStandIn(shown) && studyForm(query).view === 'fit' && !app.lacksCapture;
    if (needsPreview && (run === 'done' || run === 'ready')) {
      void app.captures.open({ restored: undefined });
    }
  });
}
