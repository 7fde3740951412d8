// The text editor: CodeMirror, which lays out only what is in view. Undo is the workspace's.

import { counted, element, make, toast } from "./dom.js";
import { difference } from "./places.js";
import { TextView } from "./text-view.js";
import {
  EditorState,
  EditorView,
  MapMode,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  placeholder,
  standardKeymap,
} from "./vendor/codemirror.js";

/** @import { Swatch } from "./api.js" */
/** @import { Runner } from "./runner.js" */
/** @import { Workspace } from "./workspace.js" */
/** @import { ChangeDesc, Transaction } from "@codemirror/state" */

/** Typing with no longer pause than this is undone as one. */
const BURST_MILLISECONDS = 700;
/** More than this gets a new state: an editor that has been hidden would lay out all that is inserted. */
const MOST_INSERTED = 5000;
/** Chromium's own typing is too slow in a longer line: it takes its length times its changes of colour. */
const LONG_LINE = 1000;

/**
 * A position goes where the character after it goes.
 * @param {ChangeDesc} changes
 */
const moveBy = (changes) => (/** @type {number} */ at) =>
  at < changes.length ? changes.mapPos(at, 1, MapMode.TrackAfter) : null;

export class TextEditor {
  /** What the editor holds, as one string. */
  #text = "";
  #burst = { until: 0 };
  #workspace;
  #runner;
  #looks;
  #editor;

  /**
   * @param {Workspace} workspace
   * @param {Runner} runner
   */
  constructor(workspace, runner) {
    this.#workspace = workspace;
    this.#runner = runner;
    this.#looks = new TextView(workspace, runner, () => this.#editor);
    const extensions = this.#extensions();
    const editor = (this.#editor = new EditorView({
      parent: element("sheet"),
      extensions,
      dispatchTransactions: (transactions) => this.#apply(transactions),
    }));

    workspace.on(["source"], () => {
      const { source } = workspace;
      if (!("text" in source) || source.text === this.#text) return;
      const { start, removed, added } = difference(this.#text, source.text);
      if (added > MOST_INSERTED) {
        this.#looks.guess(start, removed, added);
        editor.setState(EditorState.create({ doc: (this.#text = source.text), extensions }));
        return editor.dispatch({ selection: { anchor: start }, scrollIntoView: true });
      }
      editor.dispatch({
        changes: {
          from: start,
          to: start + removed,
          insert: source.text.slice(start, start + added),
        },
        selection: { anchor: start + added },
        scrollIntoView: true,
      });
    });
    workspace.on(["opened"], () =>
      editor.dispatch({ selection: { anchor: 0 }, scrollIntoView: true }),
    );
    workspace.on(["analysis"], () => this.#describe());
    runner.on(["heat"], () => this.#describe());
  }

  /** @param {Swatch} swatch */
  choose({ label }) {
    this.#editor.focus();
    this.#editor.dispatch(this.#editor.state.replaceSelection(label), { scrollIntoView: true });
  }

  /** @param {"undo" | "redo"} way */
  travel(way) {
    this.#workspace.travel(way);
  }

  /** @param {number} position */
  show(position) {
    this.#editor.focus();
    this.#editor.dispatch({
      selection: { anchor: position },
      effects: EditorView.scrollIntoView(position, { y: "center" }),
    });
  }

  /** On the command at the caret, or else on the nearest of its line. */
  async toggleBreakpoint(caret = this.#editor.state.selection.main.from) {
    const { from: start, to: end } = this.#editor.state.doc.lineAt(caret);
    const lengths = (await this.#workspace.settled())?.lengths;
    const before = start + (lengths?.subarray(start, caret + 1).findLastIndex(Boolean) ?? -1);
    const after = caret + (lengths?.subarray(caret, end).findIndex(Boolean) ?? -1);
    const isInside = before >= start && before + (lengths?.[before] ?? 0) > caret;
    const at = isInside || after < caret ? before : after;
    if (at >= start) this.#workspace.toggleBreakpoint(at);
    else toast("A breakpoint needs a command, in a program without errors.");
  }

  #extensions() {
    /** @type {(view: EditorView, line: { from: number, to: number }) => boolean} */
    const click = (_, line) => (this.#toggleLine(line), true);
    return [
      this.#looks.extensions({ click }),
      lineNumbers({ domEventHandlers: { click } }),
      highlightSpecialChars(),
      keymap.of(standardKeymap),
      placeholder("Type a program, or drop a file here"),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ id: "text", "aria-label": "Program" }),
      // A position must be the same here as in the document, whatever that holds.
      EditorState.lineSeparator.of("\n"),
      EditorView.clipboardInputFilter.of((text) => text.replace(/\r\n?/g, "\n")),
      EditorView.domEventHandlers({
        beforeinput: (event) => this.#takeOver(event),
        click: ({ altKey }) => void (altKey && this.toggleBreakpoint()),
        // A file is opened, and not pasted.
        drop: ({ dataTransfer }) => Boolean(dataTransfer?.files.length),
      }),
    ];
  }

  /**
   * Makes an edit in the browser's place, and says whether it has.
   * @param {InputEvent} event
   */
  #takeOver({ inputType, data }) {
    const { state } = this.#editor;
    if (inputType.startsWith("history")) {
      this.#workspace.travel(inputType === "historyUndo" ? "undo" : "redo");
      return true;
    }
    const isKey = inputType === "insertText" && getSelection()?.isCollapsed;
    const isInLongLine = state.doc.lineAt(state.selection.main.from).length > LONG_LINE;
    if (!isKey || !isInLongLine || data?.length !== 1) return false;
    this.#editor.dispatch(state.replaceSelection(data), { scrollIntoView: true });
    return true;
  }

  /** @param {readonly Transaction[]} transactions */
  #apply(transactions) {
    for (const { changes } of transactions) {
      changes.iterChanges((from, to, start, _, inserted) => {
        this.#text =
          this.#text.slice(0, start) + inserted.toString() + this.#text.slice(start + to - from);
        this.#looks.guess(start, to - from, inserted.length);
      });
    }
    this.#editor.update(transactions);
    const { source } = this.#workspace;
    if (
      transactions.some(({ docChanged }) => docChanged) &&
      "text" in source &&
      source.text !== this.#text
    ) {
      const now = performance.now();
      if (now > this.#burst.until) this.#burst = { until: 0 };
      this.#burst.until = now + BURST_MILLISECONDS;
      const changes = transactions
        .map((it) => it.changes.desc)
        .reduce((all, it) => all.composeDesc(it));
      const moves = { forward: moveBy(changes), backward: moveBy(changes.invertedDesc) };
      this.#workspace.edit({ ...source, text: this.#text }, { gesture: this.#burst, moves });
    }
    if (transactions.some(({ selection }) => selection)) this.#describe();
  }

  /**
   * Clears a line's breakpoints, or sets one on its first command.
   * @param {{ from: number, to: number }} line
   */
  #toggleLine({ from, to }) {
    const { breakpoints } = this.#workspace;
    const others = [...breakpoints].filter((at) => at < from || at >= to);
    if (others.length < breakpoints.size) this.#workspace.setBreakpoints(others);
    else void this.toggleBreakpoint(from);
  }

  /** Tells where the caret is. */
  #describe() {
    if (!("text" in this.#workspace.source)) return;
    const { doc, selection } = this.#editor.state;
    const [caret, { number, from }] = [selection.main.from, doc.lineAt(selection.main.from)];
    const pairs = this.#text.slice(from, caret).match(/[\uDC00-\uDFFF]/g)?.length ?? 0;
    const weight = this.#runner.heat?.weights.get(caret);
    const facts = [
      `Line ${number}, column ${caret - from - pairs + 1}`,
      ...(weight ? [counted(weight, "step")] : []),
    ];
    element("cursor").replaceChildren(...facts.map((fact) => make("span", {}, fact)));
  }
}
