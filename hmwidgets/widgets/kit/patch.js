// Brings elements up to date in place, so that focus, open folds and a drag outlast a redraw.

const TOKEN = /<(\/?)([\w-]+)[^>]*>|[^<]+/y;
const NEVER_CLOSED = new Set(["input", "col", "img", "br"]);

// Python escapes every < and > that is no tag's, and closes its tags. An element that is as `before` is not read again.
function outline(html, before) {
  let at = 0;
  function read(olds) {
    for (const parts = []; ; ) {
      const old = olds[parts.length];
      if (old?.name && html.startsWith(old.html, at)) {
        parts.push(old);
        at += old.html.length;
        continue;
      }
      const index = (TOKEN.lastIndex = at);
      const [start = "", closes, name] = TOKEN.exec(html) ?? [];
      at += start.length;
      if (closes || !start) return { parts, end: start };
      const isOpen = name && !NEVER_CLOSED.has(name) && !start.endsWith("/>");
      const inner = isOpen ? read(old?.parts ?? []) : { parts: [], end: "" };
      parts.push({ name, start, html: html.slice(index, at), parts: inner.parts, end: inner.end });
    }
  }
  return read(before).parts;
}

const controlName = ({ start }) => start.match(/ data-name="[^"]*"/)?.[0];

// Parsing is most of a redraw, so a comment stands in for each element that stays as it is.
function whatChanged(before, after) {
  const shortened = (part, old) => {
    if (!part.name || part.name !== old?.name) return part.html;
    if (part === old) return "<!---->";
    if (controlName(part) !== controlName(old)) return part.html;
    return part.start + whatChanged(old.parts, part.parts) + part.end;
  };
  return after.map((part, index) => shortened(part, before[index])).join("");
}

// A fold stays as the user left it, until Python shuts it or gives a new reason to open it.
function patchFold(old, fresh) {
  if (fresh.dataset.shut !== old.dataset.shut && !fresh.dataset.open) old.open = false;
  if (fresh.dataset.open && fresh.dataset.open !== old.dataset.open) old.open = true;
}

function patchAttributes(old, fresh) {
  for (const name of old.getAttributeNames()) {
    if (name === "open" || fresh.hasAttribute(name)) continue;
    if (name !== "style" || !old.matches(".hm-steady, textarea")) old.removeAttribute(name); // held, or resized
  }
  for (const name of fresh.getAttributeNames()) {
    const value = fresh.getAttribute(name);
    if (name !== "open" && old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
}

function patch(old, fresh) {
  if (fresh.nodeType === Node.COMMENT_NODE) return;
  if (old.nodeName !== fresh.nodeName) return old.replaceWith(fresh);
  if (old.nodeType === Node.TEXT_NODE) return void (old.data === fresh.data || (old.data = fresh.data));
  if (old.getAttribute("data-name") !== fresh.getAttribute("data-name")) return old.replaceWith(fresh);
  if (old.nodeName === "DETAILS") patchFold(old, fresh);
  patchAttributes(old, fresh);
  patchChildren(old, fresh);
}

// By siblings, which is much quicker than by lists of nodes.
function patchChildren(old, fresh) {
  let before = old.firstChild;
  let after = fresh.firstChild;
  while (before || after) {
    const nextBefore = before?.nextSibling;
    const nextAfter = after?.nextSibling;
    if (!after) before.remove();
    else if (before) patch(before, after);
    else old.append(after);
    before = nextBefore;
    after = nextAfter;
  }
}

function painter(root) {
  const template = document.createElement("template");
  let shown = [];
  // A browser that translates the page rearranges it. Nothing can then be taken to be where it was.
  const meddling = new MutationObserver(() => (shown = []));
  return (html) => {
    const wanted = outline(html, shown);
    template.innerHTML = whatChanged(meddling.takeRecords().length ? [] : shown, wanted);
    meddling.disconnect();
    patchChildren(root, template.content);
    meddling.observe(root, { childList: true, subtree: true });
    shown = wanted;
  };
}
