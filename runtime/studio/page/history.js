// Undo and redo, over whole documents, so that opening a file can be undone like any edit.

/** @import { Source } from "./api.js" */

const MOST_STATES = 500;
const MOST_BYTES = 256 << 20;

/** @param {Source} source */
const sizeOf = (source) => ("text" in source ? 2 * source.text.length : source.pixels.length);

export class History {
  /** @type {Source[]} */
  #past = [];
  /** @type {Source[]} */
  #future = [];
  /** @type {unknown} */
  #gesture;

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  /**
   * Keeps the document from before an edit. Edits in a row with the same gesture are undone as one.
   * @param {Source} before
   * @param {unknown} gesture
   */
  record(before, gesture) {
    if (gesture === undefined || gesture !== this.#gesture) this.#past.push(before);
    this.#gesture = gesture;
    this.#future = [];
    let bytes = this.#past.reduce((sum, source) => sum + sizeOf(source), 0);
    while (this.#past.length > MOST_STATES || bytes > MOST_BYTES) {
      bytes -= sizeOf(this.#past.splice(0, 1)[0]);
    }
  }

  /**
   * @param {Source} present
   * @param {"undo" | "redo"} way
   */
  travel(present, way) {
    const [from, to] = way === "undo" ? [this.#past, this.#future] : [this.#future, this.#past];
    const reached = from.pop();
    if (reached) to.push(present);
    this.#gesture = undefined;
    return reached;
  }
}
