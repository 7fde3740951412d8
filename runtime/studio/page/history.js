// Undo and redo in one document. Breakpoints go with their commands, and come back with them.

/** @import { Source } from "./api.js" */
/** @import { Moves } from "./places.js" */
/** @import { Cursor } from "./typist.js" */

/**
 * @typedef {{ source: Source, cursor: Cursor | null }} State
 * @typedef {Moves & { lost: number[] }} Step One edit, and the breakpoints whose commands it took.
 * @typedef {State & { steps: Step[] }} Stop A state, and the edits that lead from it to the present.
 */

const MOST_STATES = 500;
const MOST_BYTES = 256 << 20;

/** @param {State} state */
const sizeOf = ({ source }) => ("text" in source ? 2 * source.text.length : source.pixels.length);

/**
 * @param {Moves} moves
 * @param {Set<number>} breakpoints
 * @returns {[Step, Set<number>]}
 */
function take({ forward, backward }, breakpoints) {
  const moved = [...breakpoints].map((at) => ({ at, to: forward(at) }));
  const lost = moved.flatMap(({ at, to }) => (to === null ? [at] : []));
  return [{ forward, backward, lost }, new Set(moved.flatMap(({ to }) => to ?? []))];
}

export class History {
  /** @type {Stop[]} */
  #past = [];
  /** @type {Stop[]} */
  #future = [];
  /** @type {unknown} */
  #gesture;

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  /** @param {unknown} gesture */
  endsWith(gesture) {
    return gesture !== undefined && gesture === this.#gesture;
  }

  forgetFuture() {
    this.#future = [];
  }

  /**
   * Keeps the state from before an edit. Edits in a row with the same gesture are undone as one.
   * @param {State} before
   * @param {unknown} gesture
   * @param {Moves} moves
   * @param {Set<number>} breakpoints
   * @returns {Set<number>} where those are after it
   */
  record(before, gesture, moves, breakpoints) {
    const [step, moved] = take(moves, breakpoints);
    if (!this.endsWith(gesture)) this.#past.push({ ...before, steps: [] });
    this.#past.at(-1)?.steps.push(step);
    [this.#gesture, this.#future] = [gesture, []];
    let bytes = this.#past.reduce((sum, state) => sum + sizeOf(state), 0);
    while (this.#past.length > MOST_STATES || bytes > MOST_BYTES) {
      bytes -= sizeOf(this.#past.splice(0, 1)[0]);
    }
    return moved;
  }

  /**
   * @param {State & { breakpoints: Set<number> }} present
   * @param {"undo" | "redo"} way
   */
  travel({ source, cursor, breakpoints }, way) {
    const [from, to] = way === "undo" ? [this.#past, this.#future] : [this.#future, this.#past];
    const reached = from.pop();
    this.#gesture = undefined;
    if (!reached) return null;
    const steps = reached.steps.toReversed().map(({ forward, backward, lost }) => {
      const [step, moved] = take({ forward: backward, backward: forward }, breakpoints);
      breakpoints = new Set([...moved, ...lost]);
      return step;
    });
    to.push({ source, cursor, steps });
    return { ...reached, breakpoints };
  }
}
