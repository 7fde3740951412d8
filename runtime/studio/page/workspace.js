// The open document with its history, and what the runtime last said of it.

import * as api from "./api.js";
import { History } from "./history.js";
import { movesBetween } from "./places.js";
import { Signals } from "./signals.js";
import { choicesOf, isEqual, isSameProgram } from "./work.js";

/** @import { Analysis, Dialect, Job, Message, Setup, Source } from "./api.js" */
/** @import { Moves } from "./places.js" */
/** @import { Cursor } from "./typist.js" */
/** @import { Link, Work } from "./work.js" */

/** A text of more characters is slow to analyse and to store, so both wait for a pause in typing. */
export const LARGE_TEXT = 200_000;
const PAUSE_MILLISECONDS = 350;

/**
 * `work` is signalled for any change that is to be kept.
 * @extends {Signals<"source" | "opened" | "work" | "analysis" | "job" | "breakpoints">}
 */
export class Workspace extends Signals {
  history = new History();
  /** @type {Set<number>} */
  breakpoints = new Set();
  /** @type {Cursor | null} Where typing goes in a picture. Undo takes it back too. */
  cursor = null;
  /** @type {Link | null} */
  file = null;
  /** @type {Analysis | null} The newest, which may be of an earlier state of the document. */
  analysis = null;
  /** @type {Message[]} Why the document could not be analysed. */
  trouble = [];
  /** Whether the document came in a link, and so is not to run until the user says so. */
  isHeld = false;
  /** @type {Pick<Work, "source" | "choices"> | null} The document as it exists as a file. */
  #saved = null;
  /** @type {Promise<void> | null} */
  #analysing = null;
  #choosing = Promise.resolve();

  /** @param {Setup} setup */
  constructor(setup) {
    super();
    this.setup = setup;
    const source = { name: "", dialect: setup.dialects[0].name, options: {}, text: "" };
    /** @type {Job} */
    this.job = { source, input: "", ...choicesOf() };
  }

  get source() {
    return this.job.source;
  }

  /** @returns {Work} */
  get work() {
    const { job, source, isEdited, isHeld, file } = this;
    const [choices, breakpoints] = [choicesOf(job), [...this.breakpoints]];
    return { source, choices, input: job.input, breakpoints, isEdited, isHeld, file };
  }

  /**
   * The document's dialect. It may be its own table's, or one whose plugin is not loaded.
   * @returns {Dialect}
   */
  get dialect() {
    const { source } = this;
    const [name, medium] = [source.dialect, "text" in source ? "text" : "picture"];
    const known = this.setup.dialects.find((it) => it.name === name && it.medium === medium);
    const extensions = /\.(\w+)$/.exec(source.name)?.slice(1) ?? [];
    const bare = { name, medium, summary: "", extensions, options: [], encodes: false };
    return known ?? /** @type {Dialect} */ (bare);
  }

  get isEdited() {
    const now = { source: this.source, choices: choicesOf(this.job) };
    return !this.#saved || !isSameProgram(this.#saved, now);
  }

  /** The analysis, if it is of the document as it is now. */
  get current() {
    return this.analysis?.source === this.source ? this.analysis : null;
  }

  /** The dialect's palette. */
  get palette() {
    return this.analysis?.source.dialect === this.source.dialect ? this.analysis.palette : [];
  }

  /** The machine and the dialect's options in force: a first line's, under the document's own. */
  get settings() {
    const { choices = {}, options = {} } = this.analysis?.carried ?? {};
    return {
      choices: choicesOf(choices, this.job),
      options: { ...options, ...this.source.options },
    };
  }

  /** How the dialect packs commands into pixels, if it does. */
  get packing() {
    return this.analysis?.source.dialect === this.source.dialect ? this.analysis.packing : null;
  }

  /**
   * Puts another document in the editor. Nothing of the last one stays.
   * @param {Work} work
   */
  open({ source, choices, input, breakpoints, isEdited, isHeld, file }) {
    this.history = new History();
    this.#saved = isEdited ? null : { source, choices };
    [this.isHeld, this.file, this.analysis, this.cursor] = [isHeld, file, null, null];
    this.breakpoints = new Set(breakpoints);
    this.job = { source, input, ...choices };
    this.#become(source);
    this.tell("opened");
  }

  /**
   * @param {Source} source
   * @param {{ gesture?: unknown, moves?: Moves }} how Edits in a row with the same gesture are
   * undone as one. Without `moves`, they are worked out from the two sources.
   */
  edit(source, { gesture, moves = movesBetween(this.source, source) } = {}) {
    const before = { source: this.source, cursor: this.cursor };
    this.breakpoints = this.history.record(before, gesture, moves, this.breakpoints);
    this.#become(source);
    this.tell("work");
  }

  /** @param {"undo" | "redo"} way */
  travel(way) {
    const reached = this.history.travel(this, way);
    if (!reached) return;
    [this.cursor, this.breakpoints] = [reached.cursor, reached.breakpoints];
    this.#become({ ...reached.source, name: this.source.name });
    this.tell("work");
  }

  /**
   * Takes back the edits of a gesture that turned out to be something else.
   * @param {unknown} gesture
   */
  revoke(gesture) {
    if (!this.history.endsWith(gesture)) return;
    this.travel("undo");
    this.history.forgetFuture();
    this.tell("source");
  }

  /** @param {string} name */
  rename(name) {
    this.#become({ ...this.source, name });
    this.tell("work");
  }

  /** Has the document read afresh, since its dialect may have changed. */
  reread() {
    if (this.trouble.length > 0) this.#become({ ...this.source });
  }

  /**
   * Takes the file as it is now. As an edit, this keeps the breakpoints and can be undone.
   * @param {Work} work
   */
  reload({ source, choices, file }) {
    [this.#saved, this.file] = [{ source, choices }, file];
    this.job = { ...this.job, ...choices, cells: this.job.cells };
    const named = { ...source, name: this.source.name };
    if (isEqual(named, this.source)) this.configure({});
    else this.edit(named);
  }

  /** @param {Work} work as it has gone to a file */
  markSaved({ source, choices, file }) {
    this.#saved = { source, choices };
    this.link(file);
  }

  /** @param {Link | null} file */
  link(file) {
    this.file = file;
    this.tell("work");
  }

  /** @param {Partial<Omit<Job, "source">>} changes */
  configure(changes) {
    this.job = { ...this.job, ...changes };
    this.tell("job");
    this.tell("work");
  }

  /**
   * Changes the machine or the reading. A first line that speaks of them is rewritten, so that it
   * never says what is not so.
   * @param {Partial<api.Choices>} choices
   * @param {Partial<api.Heading>} heading
   */
  choose(choices, heading = {}) {
    const { history } = this;
    /** @type {() => Promise<void>} */
    const change = async () => {
      const [carried, { source, settings }] = [(await this.settled())?.carried, this];
      if (history !== this.history) return;
      if (!carried) {
        if (Object.keys(heading).length > 0) this.edit({ ...source, ...heading });
        else this.configure(choices);
        return;
      }
      const wanted = { ...settings.choices, ...choices };
      const read = { ...source, options: settings.options, ...heading };
      const { text } = await api.carry({ source: read, choices: wanted });
      if (source !== this.source) return change();
      this.job = { ...this.job, ...choicesOf({ cells: wanted.cells }) };
      this.edit({ ...read, options: {}, text });
    };
    const changed = this.#choosing.then(change);
    this.#choosing = changed.catch(() => {});
    return changed;
  }

  /** @param {Iterable<number>} positions */
  setBreakpoints(positions) {
    this.breakpoints = new Set(positions);
    this.tell("breakpoints");
    this.tell("work");
  }

  /** @param {number} position */
  toggleBreakpoint(position) {
    const positions = new Set(this.breakpoints);
    if (!positions.delete(position)) positions.add(position);
    this.setBreakpoints(positions);
  }

  /** Waits until the runtime has seen the last edit, and gives its analysis. */
  async settled() {
    await this.#analysing;
    return this.current;
  }

  /** @param {Source} source */
  #become(source) {
    this.job = { ...this.job, source };
    this.#analysing ??= this.#analyse();
    this.tell("source");
  }

  /** Asks one question at a time, so that typing fast never queues up work. */
  async #analyse() {
    let source;
    do {
      source = this.source;
      if (this.analysis && "text" in source && source.text.length > LARGE_TEXT) {
        await new Promise((resolve) => setTimeout(resolve, PAUSE_MILLISECONDS));
        if (source !== this.source) continue;
      }
      try {
        [this.analysis, this.trouble] = [await api.analyse(source), []];
      } catch (error) {
        this.trouble = api.messagesOf(error);
      }
      this.tell("analysis");
    } while (source !== this.source);
    this.#analysing = null;
  }
}
