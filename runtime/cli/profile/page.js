// @ts-check
// Shows in the program the loop that is chosen in the table.

/** @type {HTMLElement[]} */
const rows = Array.from(document.querySelectorAll("tr[data-loop]"));

/**
 * Underlines a loop in the text, or rings its brackets in the picture.
 * @param {HTMLElement} row
 * @returns {Element | undefined} where the loop opens
 */
function mark(row) {
  const open = document.getElementById(`open${row.dataset.loop}`);
  const close = document.getElementById(`close${row.dataset.loop}`);
  if (open && close) {
    const range = new Range();
    range.setStartAfter(open);
    range.setEndBefore(close);
    CSS.highlights?.set("chosen", new Highlight(range));
    return open;
  }
  const cells = (row.dataset.cells ?? "").split(" ");
  /** @type {HTMLElement[]} */
  const pins = Array.from(document.querySelectorAll(".pin"));
  pins.forEach((pin, index) => {
    pin.style.setProperty("--x", cells[2 * index]);
    pin.style.setProperty("--y", cells[2 * index + 1]);
    pin.hidden = false;
  });
  return pins[0];
}

/** @param {HTMLElement} chosen */
function choose(chosen) {
  rows.forEach((row) => row.classList.toggle("chosen", row === chosen));
  mark(chosen)?.scrollIntoView({ block: "center" });
}

rows.forEach((row, index) => {
  row.addEventListener("focus", () => choose(row));
  row.addEventListener("keydown", (event) => {
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (step) {
      event.preventDefault();
      rows[index + step]?.focus();
    }
  });
});
if (rows.length > 0) {
  choose(rows[0]);
}
