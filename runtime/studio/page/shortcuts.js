// The keyboard. A shortcut presses its button, and is named in that button's tip.

import { button, dialog, element, make } from "./dom.js";

/** @import { Runner } from "./runner.js" */

/** @type {Record<string, [id: string, purpose: string, ...keys: string[]][]>} */
const SHORTCUTS = {
  Running: [
    ["run", "Run or stop", "Ctrl+Enter"],
    ["play", "Play or pause", "F8", "Ctrl+Shift+Enter"],
    ["step", "Step", "F10", "Ctrl+."],
    ["back", "Step back", "F7", "Ctrl+,"],
    ["rewind", "Run back to a breakpoint or a change", "Shift+F7"],
    ["over", "Step over a loop", "Ctrl+]"],
    ["out", "Step out of a loop", "Ctrl+["],
    ["reset", "Reset", "F4"],
    ["breakpoint", "Breakpoint", "F9", "Ctrl+B"],
    ["heat", "Heat", "F2"],
  ],
  "Files and edits": [
    ["open", "Open", "Ctrl+O"],
    ["save", "Save to the file, or download", "Ctrl+S"],
    ["documents", "Documents", "Ctrl+K"],
    ["examples", "Examples", "Ctrl+E"],
    ["undo", "Undo", "Ctrl+Z"],
    ["redo", "Redo", "Ctrl+Shift+Z", "Ctrl+Y"],
    ["keys", "Keyboard shortcuts", "F1"],
  ],
  Pictures: [
    ["tool-type", "Place the cursor, and type", "T"],
    ["tool-draw", "Draw", "D"],
    ["tool-erase", "Erase", "E"],
    ["tool-pick", "Pick a colour", "I"],
    ["tool-break", "Set breakpoints", "B"],
    ["tool-pan", "Move the view", "H"],
    ["zoom-in", "Zoom in", "Z"],
    ["zoom-out", "Zoom out", "Shift+Z"],
    ["zoom-fit", "Zoom to fit", "F"],
    ["path", "Path of execution", "P"],
  ],
};

/** @type {Record<string, [purpose: string, ...keys: string[]][]>} What needs no button. */
const GESTURES = {
  Running: [
    ["Stop or pause", "Esc"],
    ["End of input, in the terminal", "Ctrl+D"],
    ["Breakpoint in a text", "Alt+click"],
    ["Breakpoint on a pixel", "Shift+click"],
    ["Stop where a cell changes", "click the cell"],
  ],
  Pictures: [
    ["Move the cursor", "Arrows"],
    ["Draw, and follow the path", "a command's key"],
    ["Skip a pixel of the path", "Space"],
    ["Erase what was last typed", "Backspace"],
    ["Draw or erase at the cursor", "Enter", "Delete"],
    ["Let the cursor follow the mouse", "Esc"],
    ["Erase", "right click"],
    ["Zoom", "Ctrl+wheel"],
  ],
};

const isMac = /Mac/.test(navigator.userAgent);
const spelt = (/** @type {string} */ keys) =>
  isMac ? keys.replace("Ctrl+", "⌘").replace("Alt+", "⌥") : keys;

/** @param {KeyboardEvent} event */
function keysOf({ key, ctrlKey, metaKey, shiftKey, altKey }) {
  const held = [(ctrlKey || metaKey) && "Ctrl", altKey && "Alt", shiftKey && "Shift"];
  return [...held.filter(Boolean), key.length === 1 ? key.toUpperCase() : key].join("+");
}

/** @param {Runner} runner */
export function setUpShortcuts(runner) {
  const all = Object.values(SHORTCUTS).flat();
  for (const named of document.querySelectorAll("button")) named.title ||= named.ariaLabel ?? "";
  for (const [id, purpose, ...keys] of all) {
    button(id).title = `${purpose} (${spelt(keys[0])})`;
    button(id).ariaKeyShortcuts = keys.join(" ").replaceAll("Ctrl", isMac ? "Meta" : "Control");
  }

  // A button that is greyed out keeps the focus, so it still gets clicks.
  const ignore = (/** @type {Event} */ event) =>
    event.target instanceof Element &&
    event.target.closest("[aria-disabled=true]") &&
    event.stopPropagation();
  addEventListener("click", ignore, { capture: true });

  addEventListener("keydown", (event) => {
    if (event.defaultPrevented || !event.key || document.querySelector("dialog[open]")) return;
    if (event.key === "Escape") return runner.stop();
    const keys = keysOf(event);
    const [id] = all.find(([, , ...its]) => its.includes(keys)) ?? [];
    if (!id) return;
    const field =
      event.target instanceof Element
        ? event.target.closest("textarea, select, #text, #name, #alpha, #cell-number, #output")
        : null;
    const isLetter = /^(Shift\+)?.$/.test(keys);
    if (isLetter && (field || !element("stage").offsetParent)) return;
    // The other fields have the browser's own undo.
    if ((id === "undo" || id === "redo") && field?.matches("input, textarea")) return;
    event.preventDefault();
    button(id).click();
  });

  button("keys").onclick = () => dialog("help").showModal();
  for (const [heading, shortcuts] of Object.entries(SHORTCUTS)) {
    const rows = [...shortcuts.map(([, ...rest]) => rest), ...(GESTURES[heading] ?? [])].map(
      ([purpose, ...keys]) =>
        make("p", {}, make("span", {}, purpose), ...keys.map((key) => make("kbd", {}, spelt(key)))),
    );
    element("help-list").append(make("section", {}, make("h3", {}, heading), ...rows));
  }
}
