// The text editor: a plain text area, so that typing, selecting and pasting are the browser's own.

import { counted, element, find, make, toast } from "./dom.js";
import { TextView } from "./text-view.js";

/** @import { Swatch } from "./api.js" */
/** @import { Runner } from "./runner.js" */
/** @import { Workspace } from "./workspace.js" */

/** Typing with no longer pause than this is undone as one. */
const BURST_MILLISECONDS = 700;

export class TextEditor {
  #area = find("text", HTMLTextAreaElement);
  #burst = { until: 0 };
  #workspace;
  #runner;
  #view;

  /**
   * @param {Workspace} workspace
   * @param {Runner} runner
   */
  constructor(workspace, runner) {
    this.#workspace = workspace;
    this.#runner = runner;
    const [area, view] = [this.#area, (this.#view = new TextView(workspace, runner))];

    area.oninput = () => this.#commit();
    area.onbeforeinput = (event) => {
      if (!event.inputType.startsWith("history")) return;
      event.preventDefault();
      workspace.travel(event.inputType === "historyUndo" ? "undo" : "redo");
    };
    // The area is as tall as its text but for the moment after a new line, when it must not scroll.
    area.onscroll = () => (area.scrollTop = 0);
    area.onclick = (event) => event.altKey && void this.toggleBreakpoint();
    area.onselectionchange = area.onfocus = area.onblur = () => this.#describe();
    document.addEventListener(
      "selectionchange",
      () => document.activeElement === area && this.#describe(),
    );
    element("lines").onclick = ({ target }) => {
      const index = [...element("lines").children].findIndex((line) => line === target);
      if (index >= 0) void this.#toggleLine(view.line(index));
    };

    workspace.on(["source"], () => {
      const { source } = workspace;
      if (!("text" in source)) return;
      view.brackets = [];
      const { start, added } = view.setText(source.text);
      if (area.value === source.text) return;
      area.value = source.text;
      area.setSelectionRange(start + added, start + added);
      view.reveal(start);
    });
    workspace.on(["opened"], () => {
      area.setSelectionRange(0, 0);
      element("scroller").scrollTop = 0;
    });
    workspace.on(["analysis"], () => this.#describe());
    runner.on(["heat"], () => this.#describe());
  }

  /** @param {Swatch} swatch */
  choose({ label }) {
    this.#area.focus();
    this.#area.setRangeText(label, this.#area.selectionStart, this.#area.selectionEnd, "end");
    this.#commit();
  }

  /** @param {number} position */
  show(position) {
    this.#area.setSelectionRange(position, position);
    this.#area.focus({ preventScroll: true });
    this.#view.reveal(position);
  }

  /** On the command at the caret, or else on the nearest of its line. */
  async toggleBreakpoint() {
    const lengths = (await this.#workspace.settled())?.lengths;
    const caret = this.#area.selectionStart;
    const { start, end } = this.#view.lineAt(caret);
    const before = start + (lengths?.subarray(start, caret + 1).findLastIndex(Boolean) ?? -1);
    const after = caret + (lengths?.subarray(caret, end).findIndex(Boolean) ?? -1);
    const isInside = before >= start && before + (lengths?.[before] ?? 0) > caret;
    const at = isInside || after < caret ? before : after;
    if (at >= start) this.#workspace.toggleBreakpoint(at);
    else toast("A breakpoint needs a command, in a program without errors.");
  }

  /**
   * Clears a line's breakpoints, or sets one on its first command.
   * @param {{ start: number, end: number }} line
   */
  async #toggleLine({ start, end }) {
    const { breakpoints } = this.#workspace;
    const others = [...breakpoints].filter((at) => at < start || at >= end);
    if (others.length < breakpoints.size) return this.#workspace.setBreakpoints(others);
    this.#area.setSelectionRange(start, start);
    await this.toggleBreakpoint();
  }

  #commit() {
    const now = performance.now();
    if (now > this.#burst.until) this.#burst = { until: 0 };
    this.#burst.until = now + BURST_MILLISECONDS;
    this.#workspace.edit({ ...this.#workspace.source, text: this.#area.value }, this.#burst);
  }

  /** Tells where the caret is, and marks the pair of brackets that it touches. */
  #describe() {
    const [{ current }, view, caret] = [this.#workspace, this.#view, this.#area.selectionStart];
    if (!current || !("text" in current.source)) return;
    const { pairs, lengths } = current;
    const after = pairs.findIndex((at) => at <= caret && caret < at + (lengths[at] || 1));
    const touched = after >= 0 ? after : pairs.findIndex((at) => at + (lengths[at] || 1) === caret);
    view.brackets =
      touched >= 0 && document.activeElement === this.#area
        ? [pairs[touched], pairs[touched ^ 1]]
        : [];
    view.mark();

    const { index, start } = view.lineAt(caret);
    const column =
      view.text.slice(start, caret).replace(/[\u{10000}-\u{10FFFF}]/gu, " ").length + 1;
    const weight = this.#runner.heat?.weights.get(caret);
    const facts = [
      `Line ${index + 1}, column ${column}`,
      ...(weight ? [counted(weight, "step")] : []),
    ];
    element("cursor").replaceChildren(...facts.map((fact) => make("span", {}, fact)));
  }
}
