// A document as data: what is kept of it, and when two are the same.

import { fromBase64, toBase64 } from "./bytes.js";
import { MACHINE } from "./wording.js";

/** @import { Choices, PackedSource, Source, Table } from "./api.js" */

/**
 * The file that a document saves to. `stamp` is of the content that it was last in step with,
 * `declined` of a later one that the user chose not to load, and `flags` of how it was read.
 * @typedef {{ path: string, stamp: string | null, flags: string, declined?: string }} Link
 *
 * @typedef {object} Work
 * @property {Source} source
 * @property {Choices} choices
 * @property {string} input
 * @property {number[]} breakpoints
 * @property {boolean} isEdited Whether it differs from the file that it came from or last went to.
 * @property {boolean} isHeld Whether it came in a link, and so is not to run until the user says so.
 * @property {Link | null} file
 *
 * @typedef {{ dialect: string, table: Table }} AddedTable
 */

export const CHOICES = /** @type {(keyof Choices)[]} */ (Object.keys(MACHINE));

/**
 * Each of the machine's options from the last layer that sets it.
 * @param {Partial<Record<string, unknown>>[]} layers
 */
export function choicesOf(...layers) {
  const entries = CHOICES.map((name) => {
    const word = layers.findLast((layer) => layer[name])?.[name] ?? "";
    return [name, word];
  });
  return /** @type {Choices} */ (Object.fromEntries(entries));
}

/**
 * @param {Source} source
 * @param {Partial<Work>} rest
 * @returns {Work}
 */
export function workOf(source, rest = {}) {
  const flags = { isEdited: false, isHeld: false };
  return {
    source,
    choices: choicesOf(),
    input: "",
    breakpoints: [],
    file: null,
    ...flags,
    ...rest,
  };
}

/** @type {(source: Source) => PackedSource} */
export const pack = (source) =>
  "text" in source ? source : { ...source, pixels: toBase64(source.pixels) };

/** @type {(source: PackedSource) => Source} */
export const unpack = (source) =>
  "text" in source ? source : { ...source, pixels: fromBase64(source.pixels) };

/**
 * Whether two pieces of plain data are the same, in whatever order their fields are.
 * @param {any} one
 * @param {any} other
 * @returns {boolean}
 */
export function isEqual(one, other) {
  if (one === other) return true;
  if (!one || !other || typeof one !== "object" || typeof other !== "object") return false;
  if (one instanceof Uint8Array)
    return one.length === other.length && one.every((byte, at) => byte === other[at]);
  return Object.keys({ ...one, ...other }).every((key) => isEqual(one[key], other[key]));
}

/**
 * Whether two documents would be the same file, whatever its name.
 * @param {Pick<Work, "source" | "choices">} one
 * @param {Pick<Work, "source" | "choices">} other
 */
export function isSameProgram(one, other) {
  const [mine, theirs] = [one, other].map(({ source, choices }) => [
    { ...choices, cells: "" },
    { ...source, name: "" },
  ]);
  return isEqual(mine, theirs);
}
