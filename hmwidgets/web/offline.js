// The service worker. The build puts RELEASE and FILES above this.
// A release's files lie in a folder of its own, which its pages name, so two releases never mix.

const PREFIX = `hmwidgets ${registration.scope} `;
const PATIENCE_MS = 4000;

async function keepRelease() {
  const cache = await caches.open(PREFIX + RELEASE);
  for (const file of FILES) {
    const isPage = file.endsWith(".html");
    const response = await fetch(file, { cache: isPage ? "reload" : "default" });
    if (!response.ok || (isPage && !(await response.clone().text()).includes(RELEASE))) throw new Error(`${file} is not of this release.`);
    // A copy, because a page may not be answered with a response that was redirected.
    await cache.put(file, new Response(response.body, response));
  }
  await skipWaiting();
}

async function dropOtherReleases() {
  for (const name of await caches.keys()) if (name.startsWith(PREFIX) && name !== PREFIX + RELEASE) await caches.delete(name);
  await clients.claim();
}

// A page comes from the network if it can, so that a new release shows at once.
async function answer(request) {
  const address = request.url.replace(/[?#].*/, "").replace(/\/$/, "/index.html");
  const kept = await caches.match(address, { cacheName: PREFIX + RELEASE });
  if (!kept) return fetch(request);
  if (request.mode !== "navigate") return kept;
  const fresh = fetch(request, { cache: "no-cache" }).then((response) => (response.status < 500 ? response : kept), () => kept);
  return Promise.race([fresh, new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, kept))]);
}

addEventListener("install", (event) => event.waitUntil(keepRelease()));
addEventListener("activate", (event) => event.waitUntil(dropOtherReleases()));
addEventListener("fetch", (event) => event.request.url.startsWith(registration.scope) && event.respondWith(answer(event.request)));
