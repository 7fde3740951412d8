// @ts-check
// Links the flame graph, the tables and the program: a loop that is chosen in one shows in all.

/**
 * @param {string} selector
 * @returns {HTMLElement[]}
 */
function all(selector) {
  return Array.from(document.querySelectorAll(selector));
}

/**
 * Underlines a loop in the text, or rings its brackets in the picture.
 * @param {HTMLElement} row
 * @returns {Element | undefined} where the loop opens
 */
function mark(row) {
  const open = document.getElementById(`open-${row.dataset.scope}`);
  const close = document.getElementById(`close-${row.dataset.scope}`);
  if (open && close) {
    const range = new Range();
    range.setStartAfter(open);
    range.setEndBefore(close);
    CSS.highlights?.set("chosen", new Highlight(range));
    return open;
  }
  const cells = (row.dataset.cells ?? "").split(" ");
  const pins = all(".pin");
  pins.forEach((pin, index) => {
    pin.style.setProperty("--x", cells[2 * index]);
    pin.style.setProperty("--y", cells[2 * index + 1]);
    pin.hidden = false;
  });
  return pins[0];
}

/**
 * @param {string | undefined} scope
 * @param {boolean} movesProgram whether to scroll the program to it
 */
function choose(scope, movesProgram) {
  const [row] = all(`tr[data-scope="${scope}"]`);
  if (row) {
    for (const it of all("tr[data-scope], #flames > *")) {
      it.classList.toggle("chosen", it.dataset.scope === scope);
    }
    const start = mark(row);
    row.scrollIntoView({ block: "nearest" });
    if (movesProgram) {
      start?.scrollIntoView({ block: "center" });
    }
  }
}

/**
 * Sorts a table by a column: numbers falling and the rest rising, or the reverse a second time.
 * @param {HTMLTableCellElement} heading
 */
function sortBy(heading) {
  const body = heading.closest("table")?.tBodies[0];
  const order = heading.ariaSort ?? (heading.matches(".number") ? "ascending" : "descending");
  const sign = order === "ascending" ? -1 : 1;
  for (const other of Array.from(heading.parentElement?.children ?? [])) {
    other.ariaSort = null;
  }
  heading.ariaSort = sign > 0 ? "ascending" : "descending";
  /** @param {HTMLTableRowElement} row */
  const key = (row) => {
    const cell = row.cells[heading.cellIndex];
    return cell.dataset.key ?? cell.textContent ?? "";
  };
  const { compare } = new Intl.Collator("en", { numeric: true });
  body?.append(...Array.from(body.rows).sort((one, other) => sign * compare(key(one), key(other))));
}

/** @param {string | undefined} view */
function show(view) {
  all("table[data-view]").forEach((table) => (table.hidden = table.dataset.view !== view));
  all("nav button").forEach((tab) => (tab.ariaPressed = String(tab.dataset.view === view)));
}

/**
 * The loop whose commands are nearest to a click on the picture.
 * @param {HTMLElement} figure
 * @param {MouseEvent} click
 */
function loopAt(figure, { clientX, clientY }) {
  const box = figure.getBoundingClientRect();
  const x = ((clientX - box.left) / box.width) * Number(figure.style.getPropertyValue("--columns"));
  const y = ((clientY - box.top) / box.height) * Number(figure.style.getPropertyValue("--rows"));
  /** @type {(at: number, one: number, other: number) => number} */
  const gap = (at, one, other) =>
    Math.max(Math.min(one, other) - at, at - Math.max(one, other) - 1, 0);
  let nearest = { distance: Infinity, index: -1 };
  for (const run of (figure.dataset.loops ?? "").split(",")) {
    const [left, top, right, bottom, index] = run.split(" ").map(Number);
    const distance = Math.hypot(gap(x, left, right), gap(y, top, bottom));
    if (distance < nearest.distance) nearest = { distance, index };
  }
  return `l${nearest.index}`;
}

for (const figure of all("figure")) {
  figure.addEventListener("click", (click) => choose(loopAt(figure, click), false));
}
for (const tab of all("nav button")) {
  tab.addEventListener("click", () => show(tab.dataset.view));
  if (tab.ariaPressed === "true") show(tab.dataset.view);
}
for (const row of all("tr[data-loop]")) {
  row.addEventListener("click", () => choose(row.dataset.loop, true));
}
for (const row of all("tr[data-scope]")) {
  row.addEventListener("focus", () => choose(row.dataset.scope, true));
  row.addEventListener("keydown", (event) => {
    const next = { ArrowUp: row.previousElementSibling, ArrowDown: row.nextElementSibling }[
      event.key
    ];
    if (next instanceof HTMLElement) {
      event.preventDefault();
      next.focus();
    }
  });
}
for (const heading of Array.from(document.querySelectorAll("th"))) {
  heading.addEventListener("click", () => sortBy(heading));
}
for (const section of all("#flames, #program")) {
  section.addEventListener("click", ({ target }) => {
    const scoped = target instanceof Element && target.closest("[data-scope]");
    if (scoped instanceof HTMLElement) {
      choose(scoped.dataset.scope, section.id === "flames");
    }
  });
}
choose(all("tr[data-scope]")[0]?.dataset.scope, true);
