// Brings elements up to date in place, so that focus, open folds and a drag outlast a redraw.

const TOKEN = /<(\/?)([\w-]+)[^>]*>|[^<]+/y;
const ATTRIBUTE = /\s([\w:-]+)(?:="([^"]*)")?/g;
const ESCAPED = { "&amp;": "&", "&lt;": "<", "&gt;": ">", "&quot;": '"', "&#x27;": "'" }; // all that Python writes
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
      if (closes || !start) return parts;
      const isOpen = name && !NEVER_CLOSED.has(name) && !start.endsWith("/>");
      const inner = isOpen ? read(old?.parts ?? []) : [];
      parts.push({ name, start, html: html.slice(index, at), parts: inner });
    }
  }
  return read(before);
}

const unescaped = (text) => text.replace(/&[#\w]+;/g, (code) => ESCAPED[code] ?? code);

function created({ name, html }, parent) {
  if (!name) return unescaped(html);
  const range = new Range();
  range.selectNodeContents(parent); // a row or a path is one only in its place
  return range.createContextualFragment(html);
}

// A fold stays as the user left it, until Python shuts it or gives a new reason to open it.
function patchFold(fold, wanted) {
  const [shut, reason] = [wanted.get("data-shut"), wanted.get("data-open")];
  if (shut !== fold.dataset.shut && !reason) fold.open = false;
  if (reason && reason !== fold.dataset.open) fold.open = true;
}

function patchAttributes(node, wanted) {
  if (node.localName === "details") patchFold(node, wanted);
  for (const name of node.getAttributeNames()) {
    if (name === "open" || wanted.has(name)) continue;
    if (name !== "style" || !node.matches(".hm-steady, textarea")) node.removeAttribute(name); // held, or resized
  }
  for (const [name, value] of wanted) if (name !== "open" && node.getAttribute(name) !== value) node.setAttribute(name, value);
}

// The browser's parser is slow to start, so it gets only elements that are new.
function patch(node, part, old) {
  if (node.localName !== part.name) return node.replaceWith(created(part, node.parentNode));
  if (!part.name) return void (part.html === old?.html || (node.data = unescaped(part.html)));
  if (part.start !== old?.start) {
    const wanted = new Map();
    for (const [, name, value = ""] of part.start.matchAll(ATTRIBUTE)) wanted.set(name, unescaped(value));
    if (wanted.get("data-name") !== node.dataset.name) return node.replaceWith(created(part, node.parentNode));
    if (wanted.has("data-waits") && wanted.get("data-part") === node.dataset.part) return; // see sight.py
    patchAttributes(node, wanted);
  }
  patchChildren(node, part.parts, old?.parts ?? []);
}

function patchChildren(parent, parts, olds) {
  let node = parent.firstChild;
  parts.forEach((part, index) => {
    const next = node?.nextSibling;
    if (!node) parent.append(created(part, parent));
    else if (part !== olds[index]) patch(node, part, olds[index]);
    node = next;
  });
  for (let next; node; node = next) {
    next = node.nextSibling;
    node.remove();
  }
}

function painter(root) {
  let shown = [];
  // A browser that translates the page rearranges it. Nothing can then be taken to be where it was.
  const meddling = new MutationObserver(() => (shown = []));
  return (html) => {
    const before = meddling.takeRecords().length ? [] : shown;
    meddling.disconnect();
    patchChildren(root, (shown = outline(html, before)), before);
    meddling.observe(root, { childList: true, subtree: true });
  };
}
