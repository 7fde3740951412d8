// The coloured lines under the text area, and the marks over them. Only what is in view is coloured.

import { dye, element, heatColour, make, position } from "./dom.js";
import { difference } from "./workspace.js";

/** @import { Look } from "./api.js" */
/** @import { Runner } from "./runner.js" */
/** @import { Workspace } from "./workspace.js" */

/** A long line is coloured in stretches of this many characters. */
const STRETCH = 4000;
const HEAT_LEVELS = 12;

/**
 * The last index at which a rising sequence is at most `limit`, or 0.
 * @param {number} length
 * @param {(index: number) => number} valueAt
 * @param {number} limit
 */
function lastUpTo(length, valueAt, limit) {
  let [low, high] = [0, length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (valueAt(middle) <= limit) low = middle;
    else high = middle - 1;
  }
  return low;
}

export class TextView {
  text = "";
  /** @type {number[]} The positions of the brackets to mark. */
  brackets = [];
  /** @type {string[]} */
  #lines = [];
  /** The position at which each line starts. */
  #starts = [0];
  /** @type {Look[]} */
  #looks = [];
  /** @type {Uint16Array} The look of each position. Until the server has seen an edit, a guess. */
  #numbers = new Uint16Array();
  /** @type {WeakMap<Element, string>} What each line was last coloured for. */
  #painted = new WeakMap();
  #version = 0;
  /** @type {number | undefined} The command that the view last scrolled to. */
  #followed;
  #box = element("lines");
  #scroller = element("scroller");
  #workspace;
  #runner;

  /**
   * @param {Workspace} workspace
   * @param {Runner} runner
   */
  constructor(workspace, runner) {
    this.#workspace = workspace;
    this.#runner = runner;
    this.#scroller.onscroll = () => this.#paint();
    new ResizeObserver(() => this.#paint()).observe(this.#scroller);
    workspace.on(["analysis"], () => {
      const { current } = workspace;
      if (current && "text" in current.source)
        [this.#looks, this.#numbers] = [current.looks, current.numbers];
      this.#repaint();
    });
    workspace.on(["breakpoints"], () => this.mark());
    runner.on(["heat"], () => this.#repaint());
    runner.on(["snapshot", "activity"], () => {
      // With live runs off, each edit comes back to step 0, which must not take the view with it.
      const at =
        runner.current?.steps || runner.current?.status === "breakpoint"
          ? runner.site?.position
          : undefined;
      if (at !== undefined && at !== this.#followed) this.reveal(at);
      this.#followed = at;
      this.mark();
    });
  }

  /** @param {string} text */
  setText(text) {
    const edit = difference(this.text, text);
    const numbers = new Uint16Array(text.length);
    numbers.set(this.#numbers.subarray(0, edit.start));
    numbers.fill(this.#numbers[edit.start - 1] ?? 0, edit.start, edit.start + edit.added);
    numbers.set(this.#numbers.subarray(edit.start + edit.removed), edit.start + edit.added);

    const lines = text.split("\n");
    const { start, removed, added } = difference(this.#lines, lines);
    const [old, fresh] = [new Range(), new DocumentFragment()];
    old.setStart(this.#box, start);
    old.setEnd(this.#box, start + removed);
    old.deleteContents();
    for (const line of lines.slice(start, start + added)) fresh.append(make("div", {}, line));
    old.insertNode(fresh);

    let next = 0;
    this.#starts = lines.map((line) => (next += line.length + 1) - line.length - 1);
    [this.text, this.#lines, this.#numbers] = [text, lines, numbers];
    this.#repaint();
    return edit;
  }

  /**
   * The line that holds a position: its number from 0, and its bounds.
   * @param {number} at
   */
  lineAt(at) {
    return this.line(lastUpTo(this.#starts.length, (index) => this.#starts[index], at));
  }

  /** @param {number} index */
  line(index) {
    return {
      index,
      start: this.#starts[index],
      end: this.#starts[index] + this.#lines[index].length,
    };
  }

  /** @param {number} at */
  reveal(at) {
    if (!this.#scroller.offsetParent) return;
    const [{ top, height }, { scrollTop, clientHeight }] = [this.#boxOf(at, 1), this.#scroller];
    if (top < scrollTop || top + 2 * height > scrollTop + clientHeight)
      this.#scroller.scrollTop = top - clientHeight / 3;
  }

  /** Lays the brackets, breakpoints, messages and next command over the text. */
  mark() {
    if (!this.#scroller.offsetParent) return;
    const [{ current, breakpoints }, { messages, site }] = [this.#workspace, this.#runner];
    /** @type {(className: string, at: number, length?: number) => HTMLElement} */
    const box = (className, at, length = current?.lengths[at] || 1) =>
      position(make("i", { className }), this.#boxOf(at, length));
    const marks = this.brackets.map((at) => box("bracket", at));
    for (const at of breakpoints) {
      marks.push(
        box("breakpoint", at),
        position(make("i", { className: "dot" }), { top: this.#boxOf(at, 1).top }),
      );
    }
    const explained = new Set();
    for (const { at, severity, text } of messages) {
      if (!at) continue;
      marks.push(box(severity, at.position, at.length));
      const { end } = this.lineAt(at.position);
      const { left, width, top } = this.#boxOf(end - 1, 1);
      const lens = make("span", { className: `lens ${severity}` }, text);
      if (!explained.has(end)) marks.push(position(lens, { left: left + width + 24, top }));
      explained.add(end);
    }
    if (site) marks.push(box("current", site.position, site.length));
    element("marks").replaceChildren(...marks);
  }

  /**
   * Where some characters are on the sheet.
   * @param {number} at
   * @param {number} length
   */
  #boxOf(at, length) {
    const { index, start } = this.lineAt(at);
    const [line, range] = [this.#box.children[index], new Range()];
    range.selectNodeContents(line);
    const walker = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
    for (let offset = at - start, node; offset + length > 0 && (node = walker.nextNode());) {
      const size = node.nodeValue?.length ?? 0;
      if (offset >= 0 && offset < size) range.setStart(node, offset);
      if (offset + length <= size) range.setEnd(node, offset + length);
      offset -= size;
    }
    const found = [...range.getClientRects()].some(({ width }) => width > 0) ? range : line;
    const [{ left, top, width, height }, sheet] = [
      found.getBoundingClientRect(),
      this.#box.getBoundingClientRect(),
    ];
    return { left: left - sheet.left, top: top - sheet.top, width, height };
  }

  #repaint() {
    this.#version++;
    this.#paint();
  }

  #paint() {
    if (!this.#scroller.offsetParent || this.#lines.length === 0) return;
    const { scrollTop, clientHeight } = this.#scroller;
    const lines = /** @type {HTMLCollectionOf<HTMLElement>} */ (this.#box.children);
    const [top, bottom] = [scrollTop - clientHeight / 2, scrollTop + 1.5 * clientHeight];
    const [first, last] = [top, bottom].map((y) =>
      lastUpTo(lines.length, (index) => lines[index].offsetTop, y),
    );
    // All measuring comes before any change, or each line would be laid out again.
    const stretches = Array.from({ length: last - first + 1 }, (_, offset) => {
      const [line, { start, end }] = [lines[first + offset], this.line(first + offset)];
      const reached = (/** @type {number} */ y) =>
        (((y - line.offsetTop) / line.offsetHeight) * (end - start)) / STRETCH;
      const from = start + Math.max(0, Math.floor(reached(top))) * STRETCH;
      return {
        line,
        start,
        end,
        from,
        to: Math.min(end, start + Math.ceil(reached(bottom)) * STRETCH),
      };
    });
    for (const { line, start, end, from, to } of stretches) {
      const key = [this.#version, from, to].join();
      if (this.#painted.get(line) === key || from > to) continue;
      this.#painted.set(line, key);
      line.replaceChildren(
        this.text.slice(start, from),
        this.#spans(from, to),
        this.text.slice(to, end),
      );
    }
    this.mark();
  }

  /**
   * @param {number} from
   * @param {number} to
   */
  #spans(from, to) {
    const [{ heat }, lengths] = [this.#runner, this.#workspace.current?.lengths];
    // Heat is told by negative numbers, and lasts for the whole of its command.
    const numbers = Int32Array.from(this.#numbers.subarray(from, to));
    for (let at = from; heat?.weights.size && at < to; at++) {
      const weight = heat.weights.get(at);
      const level =
        weight && Math.round((HEAT_LEVELS * Math.log(weight)) / Math.log(Math.max(heat.most, 2)));
      const length = lengths?.[at] || 1;
      numbers.fill(level === undefined ? 0 : -1 - level, at - from, at - from + length);
      at += length - 1;
    }
    const spans = new DocumentFragment();
    for (let start = 0, end = 1; start < numbers.length; start = end++) {
      while (numbers[end] === numbers[start]) end++;
      const [number, text] = [numbers[start], this.text.slice(from + start, from + end)];
      const look =
        number < 0
          ? { role: "hot", foreground: null, background: heatColour((-1 - number) / HEAT_LEVELS) }
          : this.#looks[number];
      spans.append(number && look ? dye(make("span", { className: look.role }, text), look) : text);
    }
    return spans;
  }
}
