// What Voilà calls as its page arrives.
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
  hmWatchKernel(settings);
  hmTakeOver();
};
