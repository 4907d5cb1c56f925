// Keeps the site working offline. It answers only for the site's own files.

declare const self: ServiceWorkerGlobalScope;

/** Written by the build. Paths are relative to this script; a version is a digest of contents. */
declare const SITE: Record<'core' | 'onDemand', { version: string; files: string[] }>;

/** A slow network is given this long before the stored page is shown instead. */
const PATIENCE_MS = 3000;

const { scope } = self.registration;
const PAGE = `${scope}index.html`;

// Other sites may share this origin, and so its caches.
const prefix = `dpd-playground ${scope} `;
const coreCache = `${prefix}core ${SITE.core.version}`;
const onDemandCache = `${prefix}on-demand ${SITE.onDemand.version}`;
/** The modules of the version before, which its open pages may have yet to load. */
const earlierCache = `${prefix}earlier`;
const core = SITE.core.files.map((file) => scope + file);
const onDemand = SITE.onDemand.files.map((file) => scope + file);

/** All or nothing, so a half-uploaded site never replaces a working one. */
async function install(): Promise<void> {
  // Assets are named by their contents, so the browser's own copy of one cannot be stale.
  const isAsset = (url: string) => url.startsWith(`${scope}assets/`);
  const requests = core.map(
    (url) => new Request(url, { cache: isAsset(url) ? 'default' : 'no-cache' }),
  );
  const cache = await caches.open(coreCache);
  await cache.addAll(requests);
  const page = (await (await cache.match(PAGE))?.text()) ?? '';
  const named = page.match(/assets\/[\w.-]+/g) ?? [];
  if (!named.every((file) => SITE.core.files.includes(file))) {
    throw new Error('The host served the page of another version.');
  }
  await self.skipWaiting();
}

async function keepModulesOf(name: string): Promise<void> {
  await caches.delete(earlierCache);
  const [old, earlier] = [await caches.open(name), await caches.open(earlierCache)];
  for (const request of await old.keys()) {
    const isWanted = request.url.endsWith('.wasm') && !core.includes(request.url);
    const response = isWanted && (await old.match(request));
    if (response) await earlier.put(request, response);
  }
}

async function activate(): Promise<void> {
  for (const name of await caches.keys()) {
    if (!name.startsWith(prefix) || [coreCache, onDemandCache, earlierCache].includes(name))
      continue;
    // With storage full, an old page is told to reload when it needs a module.
    if (name.startsWith(`${prefix}core `)) await keepModulesOf(name).catch(() => undefined);
    await caches.delete(name);
  }
  await self.clients.claim();
}

/** The network comes first, so one reload is enough to get a new version. */
async function page(request: Request): Promise<Response> {
  const stored = await caches.match(PAGE, { cacheName: coreCache, ignoreVary: true });
  const fresh = fetch(request);
  if (!stored) return fresh;
  const late = new Promise<undefined>((resolve) => setTimeout(resolve, PATIENCE_MS));
  const response = await Promise.race([fresh.catch(() => undefined), late]);
  // Copied, since a response that came through a redirect may not answer a navigation.
  return response && response.status < 400 ? response : new Response(stored.body, stored);
}

async function file(url: string): Promise<Response> {
  const cacheName = onDemand.includes(url) ? onDemandCache : coreCache;
  const stored = await caches.match(url, { cacheName, ignoreVary: true });
  if (stored) return stored;
  const response = await fetch(url, { cache: 'no-cache' });
  if (response.ok) {
    const copy = response.clone();
    // With storage full, the file still serves this once.
    await caches
      .open(cacheName)
      .then((cache) => cache.put(url, copy))
      .catch(() => undefined);
  }
  return response;
}

async function earlierModule(request: Request): Promise<Response> {
  return (
    (await caches.match(request, { cacheName: earlierCache, ignoreVary: true })) ?? fetch(request)
  );
}

self.addEventListener('install', (event) => event.waitUntil(install()));
self.addEventListener('activate', (event) => event.waitUntil(activate()));

self.addEventListener('fetch', (event) => {
  const { origin, pathname } = new URL(event.request.url);
  const url = origin + pathname;
  if (event.request.method !== 'GET') return;
  if (url === scope || url === PAGE) event.respondWith(page(event.request));
  else if (core.includes(url) || onDemand.includes(url)) event.respondWith(file(url));
  else if (url.startsWith(`${scope}assets/`)) event.respondWith(earlierModule(event.request));
});

// The page names what it loaded, which on a first visit may have been before this worker began.
self.addEventListener('message', (event) => {
  const url = onDemand.find((known) => known === event.data);
  if (url) event.waitUntil(file(url).catch(() => undefined));
});
