import { followAddress } from './app/address.ts';
import { App } from './app/app.ts';
import { messageOf } from './errors.ts';
import { loadEngine, loadViewer } from './modules.ts';
import { keepForOffline } from './offline.ts';
import { requireSupport } from './support.ts';
import { mountCascades } from './ui/cascades-view.ts';
import { mountBenchmark } from './ui/benchmark-dialog.ts';
import { mountCaptureCard } from './ui/capture-card.ts';
import { mountChain } from './ui/chain-view.ts';
import { mountDeploy } from './ui/deploy-view.ts';
import { mountDetails } from './ui/details-view.ts';
import { byId, say } from './ui/dom.ts';
import { mountExport } from './ui/export-dialog.ts';
import { mountFitView } from './ui/fit-view.ts';
import { mountLearn } from './ui/learn.ts';
import { mountRecentRuns } from './ui/recent-card.ts';
import { mountRunBar } from './ui/run-bar.ts';
import { mountSettingsForm } from './ui/settings-form.ts';
import { mountShare } from './ui/share-dialog.ts';
import { mountStudyView } from './ui/study-view.ts';
import { mountTestSignal } from './ui/test-signal-dialog.ts';
import { mountTheme } from './ui/theme.ts';
import { mountViews } from './ui/views.ts';

async function start(): Promise<void> {
  byId('unsupported').classList.remove('late');
  say(byId('unsupported'), '');
  requireSupport();
  const viewer = loadViewer();
  // Nothing waits for the engine here. If it fails, whatever needs it tries again and says so.
  loadEngine().catch(() => undefined);
  await viewer;
  const app = new App();
  mountTheme(app.store);
  followAddress(app);
  mountRecentRuns(app);
  mountCaptureCard(app);
  mountSettingsForm(app);
  mountRunBar(app);
  mountFitView(app);
  mountStudyView(app);
  mountViews(app);
  mountShare(app);
  mountExport(app);
  mountDetails(app);
  mountCascades(app);
  mountChain(app);
  mountDeploy(app);
  mountTestSignal(app);
  mountLearn(app);
  mountBenchmark(app);
  app.store.watch(['banner', 'linkError'], ({ banner, linkError }) => {
    say(byId('banner'), banner);
    say(byId('link-error'), linkError);
  });
  await keepForOffline();
}

start().catch((error: unknown) => {
  say(byId('unsupported'), messageOf(error));
});
