// Watches the page's kernel: says when it is out of reach, and comes back when it can.
window.hmWatchKernel = ({ baseUrl, kernelId, idleSeconds = 3600 }) => {
  const POLL_MS = 2000;
  const banner = document.getElementById("hm-lost");
  let kernel;
  let [failures, lastUse, leftAt] = [0, -Infinity, -Infinity];

  for (const type of ["pointerdown", "keydown", "input", "change"]) addEventListener(type, () => (lastUse = Date.now()), true);
  // Voilà ends the kernel as soon as the visitor starts to leave, even if they then stay.
  addEventListener("beforeunload", () => (leftAt = Date.now()));
  banner.querySelector("button").addEventListener("click", () => location.reload());

  function show(state) {
    if ((banner.dataset.state ?? "") === state) return;
    Object.assign(banner, { hidden: !state }).dataset.state = state;
    document.getElementById("hm-keeps").hidden = !document.querySelector(".hm-page"); // a lesson keeps nothing
    document.body.classList.toggle("hm-kernel-lost", Boolean(state));
  }

  // Asking the server, and saying that this is no activity, lets an idle page end, under JupyterHub too.
  async function ask() {
    const xsrf = document.cookie.match(/\b_xsrf=([^;]*)/)?.[1];
    try {
      const answer = await fetch(`${baseUrl}api/kernels/${kernelId}?no_track_activity=1`, {
        cache: "no-store",
        headers: xsrf ? { "X-XSRFToken": xsrf } : {},
        signal: AbortSignal.timeout(20000),
      });
      if ([401, 403, 404].includes(answer.status)) return "gone"; // a restarted server knows no old cookie
      if (!answer.ok) return "unreachable";
      return ["dead", "restarting"].includes((await answer.json()).execution_state) ? "gone" : "alive";
    } catch {
      return "unreachable";
    }
  }

  // The socket may have died in silence, and Jupyter gives up on one after a few tries.
  async function reconnect() {
    if (!kernel) {
      kernel = window.jupyterapp?.widgetManager?.kernel;
      kernel?.connectionStatusChanged.connect((_, status) => status === "connected" && dispatchEvent(new Event("hm-reconnected")));
    }
    if (!kernel || (!failures && kernel.connectionStatus !== "disconnected")) return true;
    const timeout = new Promise((resolve) => setTimeout(resolve, 20000));
    await Promise.race([kernel.reconnect().catch(() => {}), timeout]);
    return kernel.connectionStatus === "connected";
  }

  function startAnew() {
    // A page that was ended for lying idle waits for its visitor, or it would hold a kernel for ever.
    const isWanted = failures > 0 || Date.now() - lastUse < Math.min(60, idleSeconds / 2) * 1000;
    if (!isWanted || !document.querySelector(".hm-page")) return;
    if (document.hidden) document.addEventListener("visibilitychange", () => location.reload());
    else location.reload();
  }

  async function watch() {
    if (Date.now() - leftAt < 8000) return setTimeout(watch, POLL_MS);
    const state = await ask();
    if (Date.now() - leftAt < 8000) return setTimeout(watch, POLL_MS);
    if (state === "gone") {
      // A server that is stopping says so too, and a reload would then find nothing.
      show("gone");
      await new Promise((resolve) => setTimeout(resolve, 1500));
      if ((await ask()) === "gone") return startAnew();
    }
    failures = state === "alive" && (await reconnect()) ? 0 : failures + 1;
    show(failures >= 2 || state === "gone" ? "unreachable" : "");
    setTimeout(watch, POLL_MS);
  }
  setTimeout(watch, POLL_MS);
};
