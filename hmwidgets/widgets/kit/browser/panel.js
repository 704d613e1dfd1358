// Shows the HTML that Python renders, and reports what the user does with its controls.
// One message is under way at a time and a slider keeps only its newest value, so a drag builds no backlog.

const PATIENCE_MS = 15000;
const SLOW_MS = 700;
const FRAME_MS = 350;
const UPLOAD_CHUNK = 2 ** 20;
const edited = new WeakSet(); // fields holding text that has not been sent yet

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
  if (!event.target.closest("input[type=range], .hm-chart")) return;
  const blocks = [...document.querySelectorAll(".hm-steady")];
  const heights = blocks.map((block) => block.getBoundingClientRect().height);
  blocks.forEach((block, index) => Object.assign(block.style, { height: `${heights[index]}px`, overflow: "hidden" }));
  const done = new AbortController();
  const release = () => (blocks.forEach((block) => block.removeAttribute("style")), done.abort());
  for (const type of ["pointerup", "pointercancel"]) addEventListener(type, release, { signal: done.signal });
}

const isPlainKey = ({ key, ctrlKey, metaKey, altKey, shiftKey }) =>
  key !== "Escape" && !ctrlKey && !metaKey && !altKey && !(shiftKey && key === "Enter");

// The arrow keys move through a sheet, so that Tab need not visit every cell of a wide one.
function moveInSheet(event) {
  const { target, key, altKey } = event;
  const cell = target.closest(".hm-grid :is(td, th)");
  const step = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }[key];
  if (cell && key === "Escape") cell.closest(".hm-grid").nextElementSibling.querySelector("button").focus();
  if (!cell || !step || altKey || (step[0] && target.nodeName === "SELECT")) return;
  const edge = step[1] < 0 ? [target.selectionStart, 0] : [target.selectionEnd, target.value.length];
  if (step[1] && target.type === "text" && edge[0] !== edge[1]) return;
  event.preventDefault();
  const { rows } = cell.closest("table");
  let [row, column] = [cell.parentElement.rowIndex, cell.cellIndex];
  for (let next; (next = rows[(row += step[0])]?.cells[(column += step[1])]); ) {
    const control = next.querySelector("input, select, button");
    if (control) return (control.focus(), control.select?.());
  }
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
  let owner, awaited, awaitedName, sendAgain, timer, slowTimer, playing, keyed;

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
    sendAgain = next && (() => owner.send({ name: next.name, value: next.value, token: awaited }, undefined, next.buffers));
    if (next) sendAgain();
    else roots.forEach(showValues);
    if (next || !keyed) return;
    if (keyed.matches(":focus")) keyed.scrollIntoView({ block: "nearest" }); // text above it may have grown
    keyed = null;
  }

  function report(name, value, buffers) {
    if (queue.at(-1)?.name === name && (typeof value === "number" || Array.isArray(value))) queue.pop();
    queue.push({ name, value, buffers });
    if (!awaited) sendNext();
  }

  async function upload(name, file, filename, limit) {
    const about = { filename, size: file.size };
    if (file.size > limit || file.size === 0) return report(name, about); // Python words the refusal
    const content = await file.arrayBuffer();
    for (let offset = 0; offset < file.size; offset += UPLOAD_CHUNK) {
      report(name, { ...about, offset }, [content.slice(offset, offset + UPLOAD_CHUNK)]);
    }
  }

  function onChange({ target: field }) {
    const { name } = field.dataset;
    if (!name || field.type === "range" || field.type === "textarea") return;
    if (field.type === "text" && !edited.delete(field)) return;
    if (field.type !== "file") return report(name, field.type === "checkbox" ? field.checked : field.value);
    open(field, field.files[0]);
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

  // The short verdict shows only while the full one is out of sight.
  function watchVerdict(answer, options) {
    const show = ([{ isIntersecting }]) => outermost(answer)?.classList.toggle("hm-scrolled", !isIntersecting);
    const watcher = new IntersectionObserver(show);
    watcher.observe(answer);
    options.signal.addEventListener("abort", () => watcher.disconnect());
  }

  async function play(name, frames) {
    const mine = (playing = Symbol());
    for (let frame = 0; frame < frames && playing === mine; frame++) {
      report(name, String(frame));
      await new Promise((resume) => setTimeout(resume, FRAME_MS));
    }
  }

  function onClick({ target, currentTarget: root }) {
    const button = target.closest("button");
    const { name, text, limit, copy, frames } = button?.dataset ?? {};
    if (copy) {
      const field = root.querySelector(copy);
      field.select();
      navigator.clipboard?.writeText(field.value).catch(() => {}); // it stays selected for Ctrl-C
    } else if (frames) play(name, Number(frames));
    else if (text) upload(name, new Blob([root.querySelector(text).value]), "", limit);
    else if (name) report(name, true);
  }

  return {
    initialize({ model }) {
      owner = model;
      keepListening(model);
      model.on("change:answered", () => model.get("answered") === awaited && queueMicrotask(sendNext));
      model.on("msg:custom", (message, buffers) => {
        if (message.filename && message.token === awaited) download(message, buffers);
        if ("progress" in message) {
          expectAnswer();
          mark("hm-working", message.progress < 1);
          roots.forEach((root) => showProgress(root, awaitedName, message.progress));
        }
      });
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
        paint(model.get("html"));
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
      el.addEventListener("keydown", moveInSheet, options);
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
          else if (target.type === "text") edited.add(target);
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
        if (el.closest(".hm-page") && document.body.dataset.voila) watchSight(el.parentElement, model, options);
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
