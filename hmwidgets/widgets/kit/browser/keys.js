// What the keyboard does in a panel, beyond what the browser gives it.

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

// A closed menu reports every entry that the keys pass. Where an entry rearranges the table, it waits for Enter or Tab.
const WEIGHTY_MENU = ":is(.hm-editor, .hm-top, .hm-programme, .hm-among) select";
let browsed;

function watchMenus(el, isWaiting, choose, giveUp, options) {
  const onKey = (event) => {
    const { target, key, altKey } = event;
    if (!target.matches(WEIGHTY_MENU)) return;
    browsed = (key.length === 1 && key !== " ") || (/^(Arrow|Page|Home|End)/.test(key) && !altKey) ? target : undefined;
    if (!isWaiting(target)) return;
    if (key === " ") browsed = target; // part of a name that is being typed
    if (key === "Enter") (event.preventDefault(), choose(event));
    if (key === "Escape") giveUp(target);
  };
  el.addEventListener("keydown", onKey, options);
  for (const type of ["keyup", "pointerdown", "focusout"]) el.addEventListener(type, () => (browsed = undefined), options);
}

// On a page of its own the keys work anywhere; in a notebook, inside the dashboard. A text box keeps its own undo.
function acceptUndoKeys(panel, isEdited, options) {
  const onKey = (event) => {
    const { key, ctrlKey, metaKey, shiftKey, altKey, target } = event;
    const name = { z: shiftKey ? "redo" : "undo", y: "redo" }[key?.toLowerCase()];
    if (!name || !(ctrlKey || metaKey) || altKey || isEdited(target) || target.nodeName === "TEXTAREA") return;
    if (!document.body.dataset.voila && !outermost(panel).contains(target)) return;
    if (document.body.dataset.voila && (target.closest(".hm-dashboard") ?? outermost(panel)) !== outermost(panel)) return;
    event.preventDefault();
    event.stopPropagation();
    panel.querySelector(`[data-name=${name}]`).click();
  };
  addEventListener("keydown", onKey, { ...options, capture: true });
}
