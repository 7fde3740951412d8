// Where a position goes in an edit.

/** @import { Source } from "./api.js" */

/**
 * @typedef {(position: number) => number | null} Move It gives nothing if the command is gone.
 * @typedef {{ forward: Move, backward: Move }} Moves
 */

/** @type {Moves} */
const STILL = { forward: (at) => at, backward: (at) => at };

/**
 * The one stretch in which two sequences differ.
 * @param {ArrayLike<string>} before
 * @param {ArrayLike<string>} after
 */
export function difference(before, after) {
  const shorter = Math.min(before.length, after.length);
  let [start, kept] = [0, 0];
  while (start < shorter && before[start] === after[start]) start++;
  while (
    start + kept < shorter &&
    before[before.length - 1 - kept] === after[after.length - 1 - kept]
  )
    kept++;
  return { start, removed: before.length - start - kept, added: after.length - start - kept };
}

/**
 * The moves of an edit that was not made in the text editor, which knows its own.
 * @param {Source} before
 * @param {Source} after
 * @returns {Moves}
 */
export function movesBetween(before, after) {
  if ("text" in before && "text" in after)
    return { forward: inText(before.text, after.text), backward: inText(after.text, before.text) };
  if ("text" in before || "text" in after) return { forward: () => null, backward: () => null };
  if (before.width === after.width && before.height === after.height) return STILL;
  return { forward: inPicture(before, after), backward: inPicture(after, before) };
}

/** @typedef {{ width: number, height: number }} Size */

/** @type {(before: Size, after: Size) => Move} */
const inPicture =
  ({ width: old }, { width, height }) =>
  (at) => {
    const [x, y] = [at % old, Math.floor(at / old)];
    return x < width && y < height ? y * width + x : null;
  };

/**
 * A position goes with its line, if that is still there. Characters alone are too alike to tell.
 * @type {(before: string, after: string) => Move}
 */
const inText = (before, after) => (at) => {
  const [old, lines] = [before.split("\n"), after.split("\n")];
  const above = before.slice(0, at).split("\n");
  const [row, column] = [above.length - 1, above[above.length - 1].length];
  const { start, removed, added } = difference(old, lines);
  /** @type {(all: string[], count: number) => number[]} The changed rows that have this text. */
  const alike = (all, count) =>
    all.slice(start, start + count).flatMap((line, at) => (line === old[row] ? [start + at] : []));
  const found =
    row < start
      ? row
      : row >= start + removed
        ? row + added - removed
        : alike(lines, added)[alike(old, removed).indexOf(row)];
  if (found !== undefined)
    return lines.slice(0, found).reduce((sum, line) => sum + line.length + 1, column);
  const changed = difference(before, after);
  if (at < changed.start) return at;
  return at >= changed.start + changed.removed ? at + changed.added - changed.removed : null;
};
