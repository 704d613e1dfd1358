(() => {
  if (matchMedia("(prefers-color-scheme: dark)").matches) document.body.dataset.jpThemeLight = "false";

  // anywidget gives a widget two seconds to start and then never draws it; a busy device needs longer.
  const timeout = AbortSignal.timeout.bind(AbortSignal);
  AbortSignal.timeout = (milliseconds) => timeout(Math.max(milliseconds, 120000));

  function declareLost() {
    document.getElementById("hm-lost").hidden = false;
    document.body.classList.add("hm-kernel-lost");
    for (let node = document.querySelector(".hm-rescue details"); node; node = node.parentElement) {
      if (node.tagName === "DETAILS") node.open = true;
    }
  }

  // Voilà ends the kernel as soon as the visitor starts to leave, even if they then stay.
  let leaving = false;
  addEventListener("beforeunload", () => {
    leaving = true;
    setTimeout(declareLost, 8000);
  });

  // Asking the server, not the kernel, does not count as activity, so an idle page still ends.
  async function watchKernel({ baseUrl, kernelId }, failures = 0) {
    if (leaving) return;
    const answer = await fetch(`${baseUrl}api/kernels/${kernelId}`, { cache: "no-store" }).catch(() => null);
    const status = answer?.ok ? (await answer.json()).execution_state : "unreachable";
    failures = status === "unreachable" ? failures + 1 : 0;
    if (answer?.status === 404 || failures >= 3 || status === "dead" || status === "restarting") declareLost();
    else setTimeout(watchKernel, 2000, { baseUrl, kernelId }, failures);
  }

  // The cells are in view from the start: a figure drawn while hidden would have no size.
  window.voila_process = window.voila_heartbeat = () => {};
  window.voila_finish = () => {
    const config = document.getElementById("jupyter-config-data");
    // Under a Jupyter server, these two settings would make Voilà fetch MathJax from a CDN.
    const settings = { ...JSON.parse(config.textContent), fullMathjaxUrl: null, mathjaxConfig: null };
    // Notebook 7 installs an extension that cannot load here.
    settings.federated_extensions = settings.federated_extensions.filter(({ name }) => !name.startsWith("@jupyter-notebook/"));
    config.textContent = JSON.stringify(settings);
    // Ending the kernel on leaving needs this cookie, which Voilà's own pages never set.
    if (!/\b_xsrf=/.test(document.cookie)) {
      const token = [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0"));
      document.cookie = `_xsrf=${token.join("")}; path=${settings.baseUrl}; SameSite=Strict`;
    }
    setTimeout(watchKernel, 2000, settings);
  };
})();
