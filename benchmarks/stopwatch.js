// Times a change from its cause to the paint that follows the last change to the page.
window.stopwatch = (() => {
  const QUIET_MS = 90;
  let changed = 0, painted = 0, paths = 0, unseen = [];
  const isSeen = ({ target }) => target.isConnected && !unseen.some((view) => view.contains(target));
  function leaveOutWhatIsUnseen() {
    unseen = [...document.querySelectorAll(".hm-view, [data-part]")].filter((part) => {
      const { top, bottom } = part.getBoundingClientRect();
      return !part.checkVisibility() || top >= innerHeight || bottom <= 0;
    });
  }
  // It reports at the end of the frame that shows a change. bqplot draws inside a frame, and asking for an
  // animation frame there would add an idle one to the time.
  const frameEnd = new ResizeObserver(() => setTimeout(() => (painted = performance.now())));
  new MutationObserver((records) => {
    if (unseen.length && !records.some(isSeen)) return;
    changed = performance.now();
    paths += records.filter((record) => record.attributeName === "d").length;
    frameEnd.disconnect();
    frameEnd.observe(document.body);
  }).observe(document, { subtree: true, childList: true, characterData: true, attributeFilter: ["d", "transform", "cx", "cy", "style"] });
  addEventListener("pointerup", () => (window.releasedAt = performance.now()), true);

  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  async function since(start, done = () => true, quiet = QUIET_MS) {
    const busy = () => document.querySelector('.hm-panel[aria-busy="true"]') || painted < changed;
    while (busy() || !done() || performance.now() - Math.max(changed, start) < quiet) await pause(10);
    return Math.max(0, painted - start);
  }

  // Five steps up and five down, over and over, at random moments of the frame. Where a step changes the
  // page's height, it matters what moves the slider: a pointer holds the layout, and keys keep it in view.
  async function steps(slider, count, by) {
    const times = [];
    const raise = (event) => slider.dispatchEvent(event);
    if (by) (slider.focus({ preventScroll: true }), scrollTo(0, 0), await pause(QUIET_MS));
    if (by === "pointer") raise(new PointerEvent("pointerdown", { bubbles: true }));
    for (let step = 0; step < count; step++) {
      await pause(Math.random() * 17);
      const up = Math.floor(step / 5) % 2 === 0;
      const start = performance.now();
      paths = 0;
      const key = up ? "ArrowRight" : "ArrowLeft";
      if (slider.type === "range") {
        if (by === "keys") raise(new KeyboardEvent("keydown", { key, bubbles: true }));
        slider.value = Number(slider.value) + (up ? 1 : -1);
        raise(new Event("input", { bubbles: true }));
      } else raise(new KeyboardEvent("keydown", { key }));
      times.push(await since(start, () => slider.type === "range" || paths >= 4));
    }
    if (by === "pointer") raise(new PointerEvent("pointerup", { bubbles: true }));
    return times;
  }
  return { since, steps, leaveOutWhatIsUnseen, leaveOutNothing: () => void (unseen = []) };
})();
