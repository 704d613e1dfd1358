// Keeps a page's analysis in its tab, and holds the page back until it shows the right one.

const TOO_LARGE = "This table is too large to be kept in the tab. Save the analysis, or a reload will lose it.";
const WAS_TOO_LARGE = "Your table was too large to be kept in the tab, so this is not its result. Please open it again.";

// page.js gives the names. Without it, as in a notebook, nothing is kept.
const tab = window.hmTab;

export default {
  initialize({ model }) {
    keepListening(model);
    return takeChanges(model);
  },

  render({ model, el }) {
    const link = tab?.link ?? location.search;
    const kept = tab?.kept();
    let trouble = kept && !kept[0] ? WAS_TOO_LARGE : "";
    let hasGivenUp = false;

    el.className = "hm hm-kept";
    el.innerHTML = '<span role="status"></span>';
    addEventListener("click", ({ target }) => {
      if (!target.matches?.("[data-name=start_again]") || model.get("choices")) return;
      // The page is as it started, so Python has no news. What could not be brought back is given up here.
      [trouble, hasGivenUp] = ["", true];
      tab?.keep("", "");
      show();
    });
    function show() {
      const text = trouble || (hasGivenUp ? "" : model.get("notice"));
      if (el.firstChild.textContent !== text) el.firstChild.textContent = text;
      el.toggleAttribute("hidden", !text);
    }
    model.on("change:data change:choices", () => {
      if (tab) trouble = tab.keep(model.get("data"), model.get("choices")) ? "" : TOO_LARGE;
      show();
    });
    model.on("change:notice", show);
    show();

    const waits = Boolean(link || kept?.[0]);
    if (waits) model.send({ link, kept: kept?.[0] && kept });
    (function reveal() {
      const page = el.closest(".hm-page");
      if (page && (!waits || model.get("is_open"))) page.dataset.open = "";
      else requestAnimationFrame(reveal);
    })();
  },
};
