// Tells Python what of a panel no one sees, so that it can wait. Only for a page of its own, where a panel has one view.

const TICKER_REM = 2; // the dashboard's short verdict hides so much of what is scrolled to the top

function watchSight(box, model, { signal }) {
  const [watched, unseen] = [new Set(), new Set()];
  const nameOf = (node) => node.dataset.part ?? (node === box ? "panel" : "charts");
  let told = "";

  function tell() {
    const names = [...unseen].map(nameOf).sort();
    if (names.join() === told) return;
    told = names.join();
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
  signal.addEventListener("abort", () => (watcher.disconnect(), arrivals.disconnect(), unseen.clear(), tell()));
}

