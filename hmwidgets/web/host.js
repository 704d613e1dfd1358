// Takes a page of the static site from its first screen to its live controls, and back after a crash.
import { widgetHost } from "./widgets.js";

const DOWNLOADS_SHARE = 0.7; // of the progress bar
const CRASH_MARK = "hmwidgets crashed";
const { app: name, bytes } = document.body.dataset;
const folder = new URL(".", import.meta.url).href;
const status = document.getElementById("hm-status");
const bar = status.querySelector("progress");
let isLive = false, loaded = 0, waitingFile;

function fail(cause) {
  status.hidden = false;
  status.setAttribute("role", "alert");
  status.textContent = `The calculation could not run. Reload the page; your work is kept in this tab. If that does not help, use an up-to-date Chrome, Edge, Firefox or Safari. (${String(cause).trim().slice(-200)})`;
  document.body.classList.add("hm-kernel-lost");
}

// The tab has kept the work, so a reload brings it back. Twice in a row it would only crash again.
function recover(cause) {
  try {
    const isAgain = Date.now() - sessionStorage.getItem(CRASH_MARK) < 30000;
    sessionStorage.setItem(CRASH_MARK, Date.now());
    if (isLive && !isAgain) return location.reload();
  } catch {} // storage is switched off
  fail(cause);
}

function keepDroppedFile(event) {
  if (isLive || !event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  if (event.type !== "drop" || name !== "dashboard") return;
  waitingFile = event.dataTransfer.files[0];
  status.querySelector("span").textContent = `Starting. ${waitingFile.name} will then open.`;
}

function goLive() {
  if (document.getElementById("hm-splash")) return requestAnimationFrame(goLive);
  [isLive, status.hidden] = [true, true];
  if (waitingFile) {
    const [field, carried] = [document.querySelector("[data-name=upload]"), new DataTransfer()];
    carried.items.add(waitingFile);
    field.files = carried.files;
    field.dispatchEvent(new Event("change", { bubbles: true }));
  }
  navigator.serviceWorker?.register("offline.js").catch(() => {}); // without it, the page only needs the network
}

function start() {
  // A worker made from a blob is bound by this page's content security policy. One from a file would not be.
  const source = new Blob([`import ${JSON.stringify(`${folder}worker.js`)};`], { type: "text/javascript" });
  const worker = new Worker(URL.createObjectURL(source), { type: "module" });
  const receive = widgetHost((text, buffers) => worker.postMessage({ text, buffers }));
  const lock = `hmwidgets ${Math.random()}`;
  worker.onerror = (event) => recover(event.message ?? "The worker did not start.");
  worker.onmessage = ({ data }) => {
    if (data.text) {
      const message = JSON.parse(data.text);
      receive(message, data.buffers, document.getElementById("rendered_cells"));
      if (message.type === "show") (hmTakeOver(), goLive());
    } else if (data.failure) fail(data.failure);
    // A worker that the browser ends raises no event, but it gives up its lock.
    else if (data.isLocked) navigator.locks.request(lock, () => setTimeout(recover, 500, "The worker ended."));
    else bar.value = Math.max(bar.value, data.done ?? (DOWNLOADS_SHARE * (loaded += data.loaded)) / bytes);
  };
  worker.postMessage({ folder, name, lock });
}

for (const type of ["dragover", "drop"]) addEventListener(type, keepDroppedFile);
addEventListener("hashchange", () => location.reload());
requestAnimationFrame(() => setTimeout(start)); // the first screen comes first
