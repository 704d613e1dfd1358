// Tells Python what of a panel no one sees, so that it can wait. Only for a page of its own, where a panel has one view.

const TICKER_REM = 2; // the dashboard's short verdict hides so much of what is scrolled to the top
const REST_MS = 400; // as in pacing.py

function watchSight(box, model, { signal }) {
  const [watched, unseen] = [new Set(), new Set()];
  const nameOf = (node) => node.dataset.part ?? (node === box ? "panel" : "charts");
  let told = [], untilRest;

  // What one step pushes out of sight, the next may bring back. It would then show its old state first.
  function noteStep() {
    clearTimeout(untilRest);
    untilRest = setTimeout(() => ((untilRest = undefined), tell()), REST_MS);
  }

  function tell() {
    const names = [...unseen].map(nameOf).filter((name) => !untilRest || told.includes(name)).sort();
    if (names.join() === told.join()) return;
    told = names;
    try {
      model.send({ unseen: names });
    } catch {} // the page is being left, and its connection is closed
  }

  function note(entries) {
    for (const { target, isIntersecting } of entries) {
      if (isIntersecting) unseen.delete(target);
      else if (watched.has(target)) unseen.add(target);
    }
    tell();
  }

  const covered = box.closest(".hm-stage") ? TICKER_REM * parseFloat(getComputedStyle(document.documentElement).fontSize) : 2;
  const watcher = new IntersectionObserver(note, { rootMargin: `-${covered}px -2px -2px` });

  function watchAll() {
    const wanted = new Set([box, ...box.querySelectorAll(":scope > .hm-charts, :scope > .hm-panel [data-part]")]);
    for (const node of watched) if (!wanted.has(node)) (watcher.unobserve(node), watched.delete(node), unseen.delete(node));
    for (const node of wanted) (watcher.observe(node), watched.add(node));
    tell();
  }

  const arrivals = new MutationObserver(watchAll);
  // The dashboard's box holds all the other panels, which watch their own.
  arrivals.observe(box, { childList: true, subtree: !box.matches(".hm-dashboard"), attributeFilter: ["data-part"] });
  watchAll();
  addEventListener("input", noteStep, { signal });
  signal.addEventListener("abort", () => (watcher.disconnect(), arrivals.disconnect(), unseen.clear(), tell()));
}
