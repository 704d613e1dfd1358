// Shows the HTML that Python renders, and reports what the user does with its controls.
// One message is under way at a time and a slider keeps only its newest value, so a drag builds no backlog.

const PATIENCE_MS = 15000;
const SLOW_MS = 700;
const FRAME_MS = 350;
const UPLOAD_CHUNK = 2 ** 20;
const edited = new WeakMap(); // fields whose value has not been sent yet, each with the place where it was entered

function showValues(root) {
  for (const field of root.querySelectorAll("input[data-name], select[data-name], [data-link]")) {
    if (edited.has(field) || field.type === "file") continue;
    if (field.type === "checkbox") field.checked = field.defaultChecked;
    else {
      const value = field.dataset.link
        ? new URL(field.dataset.link, location.href).href
        : (field.querySelector("[selected]")?.value ?? field.defaultValue);
      if (field.value !== value) field.value = value;
    }
  }
}

// Text that grows above a plot would move it from under the hand, so heights are held during a drag.
function holdLayout(event) {
  if (!event.target.closest("input[type=range], .hm-chart, .hm-layer")) return;
  const blocks = [...document.querySelectorAll(".hm-steady")];
  const heights = blocks.map((block) => block.getBoundingClientRect().height);
  blocks.forEach((block, index) => Object.assign(block.style, { height: pixels(heights[index], block), overflow: "hidden" }));
  const done = new AbortController();
  const release = () => (blocks.forEach((block) => block.removeAttribute("style")), done.abort());
  for (const type of ["pointerup", "pointercancel"]) addEventListener(type, release, { signal: done.signal });
}

// The number of the file that is open, in the panel that opens files.
function fileShown(panel) {
  const place = panel.querySelector("[type=file]") && panel.querySelector(":scope > [data-place]");
  return place ? JSON.parse(place.dataset.place)[0] : undefined;
}

// On a phone the controls that open a table reach below the screen, and its verdict takes their place.
function showFromTheTop(view) {
  if (view?.getBoundingClientRect().top < 0) view.scrollIntoView();
}

function topOf(node) {
  const { left, width, top, bottom } = node.getBoundingClientRect();
  return [left + width / 2, top, bottom];
}

function download({ filename }, [data]) {
  const href = URL.createObjectURL(new Blob([data]));
  Object.assign(document.createElement("a"), { href, download: filename }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

// A bar that names no control serves all the others.
function showProgress(root, name, fraction) {
  const bars = [...root.querySelectorAll("progress")];
  const own = bars.find((bar) => name && bar.dataset.for === name) ?? bars.find((bar) => !bar.dataset.for);
  bars.forEach((bar) => (bar === own ? bar.setAttribute("value", fraction) : bar.removeAttribute("value")));
}

export default () => {
  const queue = [];
  const roots = new Set();
  let owner, awaited, awaitedName, sendAgain, timer, slowTimer, playing, keyed, clicked;
  let gesture = Math.random(), lastKeyed;

  // A drag, or a run of keys on one slider, is undone as one step.
  function noteGesture({ type, target }) {
    if (type !== "keydown" || target !== lastKeyed) gesture = Math.random();
    lastKeyed = type === "keydown" && target;
  }

  // The table and outcome that the panel shows. Python may have moved on by the time a message arrives.
  const placeShown = () => [...roots][0]?.querySelector(":scope > [data-place]")?.dataset.place;

  const mark = (name, on) => roots.forEach((root) => root.closest(".hm-view")?.classList.toggle(name, on));

  function expectAnswer() {
    clearTimeout(timer);
    mark("hm-silent", false);
    if (awaited) timer = setTimeout(() => mark("hm-silent", true), PATIENCE_MS);
  }

  function sendNext() {
    const next = queue.shift();
    awaited = next && Math.random().toString(36);
    awaitedName = next?.name;
    roots.forEach((root) => root.setAttribute("aria-busy", Boolean(next)));
    expectAnswer();
    clearTimeout(slowTimer);
    if (next) slowTimer = setTimeout(() => mark("hm-slow", true), SLOW_MS);
    else for (const name of ["hm-slow", "hm-working"]) mark(name, false);
    sendAgain = next && (() => owner.send({ ...next, buffers: undefined, token: awaited }, undefined, next.buffers));
    if (next) sendAgain();
    else roots.forEach(showValues);
    if (next || !keyed) return;
    if (keyed.matches(":focus")) keyed.scrollIntoView({ block: "nearest" }); // text above it may have grown
    keyed = null;
  }

  function report(name, value, more) {
    if (playing && more?.gesture !== playing) stopPlaying(); // the next frame would overrule what the user did
    const isStep = typeof value === "number" || Array.isArray(value);
    if (isStep && queue.at(-1)?.name === name && queue.at(-1).gesture === gesture) queue.pop();
    queue.push({ name, value, place: placeShown(), gesture: isStep ? gesture : undefined, ...more });
    if (!awaited) sendNext();
  }

  async function upload(name, file, filename, limit) {
    const about = { filename, size: file.size };
    if (file.size > limit || file.size === 0) return report(name, about); // Python words the refusal
    const content = await file.arrayBuffer();
    for (let offset = 0; offset < file.size; offset += UPLOAD_CHUNK) {
      report(name, { ...about, offset }, { buffers: [content.slice(offset, offset + UPLOAD_CHUNK)] });
    }
  }

  function onChange({ target: field }) {
    const { name } = field.dataset;
    if (!name || field.type === "range" || field.type === "textarea") return;
    if (field.type === "file") return open(field, field.files[0]);
    if (field === browsed) return hold(field);
    if (field.type === "text" && !edited.has(field)) return;
    const place = edited.get(field) ?? placeShown();
    release(field);
    report(name, field.type === "checkbox" ? field.checked : field.value, { place });
  }

  function hold(field) {
    if (!edited.has(field)) edited.set(field, placeShown());
    if (field.nodeName === "SELECT") showTip("Press Enter to choose it.", outermost(field), ...topOf(field));
  }

  function release(field) {
    if (edited.delete(field) && field.nodeName === "SELECT") clearOverlays(outermost(field));
  }

  // Undo must not overtake the change that it is meant for, which another panel may still be sending.
  function afterOthers(root, action) {
    const isBusy = [...outermost(root).querySelectorAll('.hm-panel[aria-busy="true"]')].some((panel) => panel !== root);
    if (isBusy) setTimeout(() => afterOthers(root, action), 20);
    else action();
  }

  function open(field, file) {
    const { name, limit, jsonLimit } = field.dataset;
    if (file) upload(name, file, file.name, /\.json$/i.test(file.name) ? jsonLimit : limit).then(() => (field.value = ""));
  }

  // On a page of its own, a file can be dropped anywhere; in a notebook, on the dashboard.
  function acceptDrops(field, options) {
    const dashboard = outermost(field);
    const area = document.body.dataset.voila ? document.documentElement : dashboard;
    for (const type of ["dragover", "dragleave", "drop"]) {
      const handle = (event) => {
        if (!event.dataTransfer.types.includes("Files")) return;
        event.preventDefault();
        event.stopPropagation();
        dashboard.classList.toggle("hm-dropping", type === "dragover");
        if (type === "drop") open(field, event.dataTransfer.files[0]);
      };
      area.addEventListener(type, handle, options);
    }
  }

  // The short verdict shows only once the full one has been scrolled past. Before that it would cover the title.
  function watchVerdict(answer, options) {
    const show = (entries) => outermost(answer)?.classList.toggle("hm-scrolled", !entries.at(-1).isIntersecting);
    const watcher = new IntersectionObserver(show, { rootMargin: "0px 0px 100000px" });
    watcher.observe(answer);
    options.signal.addEventListener("abort", () => watcher.disconnect());
  }

  async function play(name, frames) {
    if (playing) return stopPlaying();
    const mine = (playing = Math.random());
    mark("hm-playing", true);
    for (let frame = 0; frame < frames && playing === mine; frame++) {
      report(name, String(frame), { gesture: mine });
      await new Promise((resume) => setTimeout(resume, FRAME_MS));
    }
    if (playing === mine) stopPlaying();
  }

  function stopPlaying() {
    playing = undefined;
    mark("hm-playing", false);
  }

  function onClick({ target, detail, currentTarget: root }) {
    const button = target.closest("button");
    const { name, text, limit, copy, frames } = button?.dataset ?? {};
    // The second half of a double click must not work the button that has since moved under the hand.
    if (detail > 1 && name !== clicked) return;
    clicked = name;
    if (copy) {
      const field = root.querySelector(copy);
      field.select();
      navigator.clipboard?.writeText(field.value).catch(() => {}); // it stays selected for Ctrl-C
    } else if (frames) play(name, Number(frames));
    else if (text) upload(name, new Blob([root.querySelector(text).value]), "", limit);
    else if (button?.matches(".hm-history *")) afterOthers(root, () => report(name, true));
    else if (name) report(name, true);
  }

  return {
    initialize({ model }) {
      owner = model;
      keepListening(model);
      model.on("change:answered", () => {
        if (model.get("answered") !== awaited) return;
        passOnChanges(model);
        queueMicrotask(sendNext);
      });
      model.on("msg:custom", (message, buffers) => {
        if (message.filename && message.token === awaited) download(message, buffers);
        if ("progress" in message) {
          expectAnswer();
          mark("hm-working", message.progress < 1);
          roots.forEach((root) => showProgress(root, awaitedName, message.progress));
        }
      });
      return takeChanges(model);
    },

    render({ model, el }) {
      const listening = new AbortController();
      const options = { signal: listening.signal };
      const paint = painter(el);
      const describe = () => {
        const charts = el.parentElement?.querySelector(":scope > .hm-charts");
        charts?.setAttribute("role", "img");
        charts?.setAttribute("aria-label", el.querySelector("[data-describes]")?.dataset.describes ?? "");
      };
      const draw = () => {
        const fileBefore = fileShown(el);
        keepingFocus(el, () => paint(model.get("html")));
        if (fileBefore !== undefined && fileShown(el) !== fileBefore) showFromTheTop(outermost(el));
        if (!awaited) showValues(el);
        el.querySelector(`[data-trial="${el.closest("[data-lit]")?.dataset.lit}"]`)?.classList.add("hm-lit");
        describe();
      };
      el.classList.add("hm-panel");
      // JupyterLab would take the arrow keys, Enter and plain letters as its own shortcuts. Notebook 7
      // takes them before they get here, unless the control has this attribute.
      const guardKeys = (event) =>
        el.contains(event.target) && event.target.toggleAttribute("data-lm-suppress-shortcuts", isPlainKey(event));
      addEventListener("keydown", guardKeys, { ...options, capture: true });
      el.addEventListener("keydown", (event) => isPlainKey(event) && event.stopPropagation(), options);
      const isEdited = (field) => edited.has(field);
      watchMenus(el, isEdited, onChange, (field) => (release(field), showValues(el)), options);
      el.addEventListener("keydown", moveInSheet, options);
      for (const type of ["pointerdown", "keydown"]) addEventListener(type, noteGesture, { ...options, capture: true });
      el.addEventListener("keydown", ({ target }) => (keyed = target.type === "range" && target), options);
      el.addEventListener("change", onChange, options);
      el.addEventListener("click", onClick, options);
      // A draft that was put back after a reload raises no change event of its own.
      el.addEventListener("focusout", (event) => edited.has(event.target) && onChange(event), options);
      el.addEventListener("keyup", (event) => event.key === "Enter" && edited.has(event.target) && onChange(event), options);
      el.addEventListener(
        "input",
        ({ target }) => {
          if (target.type === "range") report(target.dataset.name, Number(target.value));
          else if (target.type === "text") hold(target);
        },
        options,
      );
      addEventListener("hm-reconnected", () => (sendAgain?.(), expectAnswer()), options);
      model.on("change:html", draw);
      roots.add(el);
      // In a notebook, Python frees a widget that no output shows any more.
      const count = (views) => document.body.dataset.voila || model.send({ views });
      count(+1);
      draw();

      // The box around this panel, and the charts in it, may be attached before or after it.
      const siblings = new MutationObserver(describe);
      (function whenAttached() {
        if (listening.signal.aborted) return;
        if (!el.isConnected) return requestAnimationFrame(whenAttached);
        siblings.observe(el.parentElement, { childList: true });
        el.parentElement.addEventListener("pointerdown", holdLayout, { ...options, capture: true });
        listenToPointer(el, report, options);
        if (el.closest(".hm-page") && document.body.dataset.voila && !el.closest(".hm-top")) watchSight(el.parentElement, model, options);
        if (el.querySelector(".hm-history")) acceptUndoKeys(el, isEdited, options);
        catchFocus(el, options);
        el.querySelectorAll("[type=file]").forEach((field) => acceptDrops(field, options));
        el.querySelectorAll(".hm-anchor").forEach((anchor) => watchVerdict(anchor, options));
        describe();
      })();
      return () => {
        roots.delete(el);
        siblings.disconnect();
        listening.abort();
        model.off("change:html", draw);
        count(-1);
      };
    },
  };
};
