// What a page keeps in its tab's sessionStorage. The browser forgets it when the tab is closed.
window.hmTab = (() => {
  const query = new URLSearchParams(location.search || ("static" in document.body.dataset ? location.hash.slice(1) : ""));
  for (const name of ["token", "theme", "template", "voila-theme", "voila-template", "_xsrf"]) query.delete(name);
  const link = query.toString();
  const key = (part) => `hmwidgets ${part} ${location.pathname}?${link}`;
  const attempt = (action) => {
    try {
      return action(sessionStorage);
    } catch {
      return null; // storage is full, or switched off
    }
  };
  const read = (part) => attempt((storage) => storage.getItem(key(part)));
  const write = (part, text) =>
    attempt((storage) => (text ? storage.setItem(key(part), text) : storage.removeItem(key(part)), true));

  // Following a link anew must give the link's own picture.
  if (link && performance.getEntriesByType("navigation")[0]?.type === "navigate") write("choices", "");

  let written;
  return {
    link,
    kept: () => (read("choices") ? [read("data"), read("choices")] : null),
    keep(data, choices) {
      const fits = Boolean(data || !choices) && (data === written || write("data", data)) && write("choices", choices);
      written = fits ? data : undefined;
      if (!fits) write("data", ""), write("choices", choices && "lost"); // an older table must not come back in its place
      return fits || !choices;
    },
    keepDrafts: (drafts) => write("drafts", drafts.length ? JSON.stringify(drafts) : ""),
    takeDrafts: () => JSON.parse([read("drafts"), write("drafts", "")][0] ?? "[]"),
  };
})();
