// A control that goes away would drop the focus to the page's body, and a keyboard user would lose their place.

const CONTROLS = "button, input, select, textarea, summary, a[href]";
const canHoldFocus = (node) => node.isConnected && !node.disabled && (node.checkVisibility?.() ?? node.offsetParent !== null);

function focusOn(node) {
  if (!node.matches(CONTROLS) && !node.hasAttribute("tabindex")) node.tabIndex = -1;
  node.focus({ preventScroll: true });
}

// It passes to the control that took its place, or to the nearest before it, or to the whole widget.
function keepingFocus(panel, draw) {
  const held = document.activeElement;
  if (!panel.contains(held)) return draw();
  if (held.type === "range") {
    draw();
    if (held.isConnected) return; // asking whether it shows would cost a layout in every step
    return focusOn(outermost(panel));
  }
  const position = [...panel.querySelectorAll(CONTROLS)].indexOf(held);
  const wasAnAnswer = held.closest(".hm-verdict");
  draw();
  if (canHoldFocus(held)) return;
  const controls = [...panel.querySelectorAll(CONTROLS)];
  const nearest = [...controls.slice(0, position + 1).reverse(), ...controls.slice(position + 1)];
  const namesake = controls.find((control) => held.dataset.name && control.dataset.name === held.dataset.name);
  const verdict = wasAnAnswer && (panel.querySelector(".hm-verdict") ?? outermost(panel).querySelector(".hm-overview"));
  focusOn([namesake, verdict, ...nearest].find((node) => node && canHoldFocus(node)) ?? outermost(panel));
}

// A whole panel can go too, as an explorer does when Undo closes its question.
function catchFocus(panel, { signal }) {
  const whole = outermost(panel);
  let hadFocus = false;
  addEventListener("focusin", ({ target }) => (hadFocus = panel.contains(target)), { signal });
  const rescue = () => hadFocus && document.activeElement === document.body && whole?.isConnected && focusOn(whole);
  signal.addEventListener("abort", () => setTimeout(rescue));
}
