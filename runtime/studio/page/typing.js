// Where a typed command goes in a picture, which turns a corner or grows rather than lose one.

import { FACINGS, colourAt, holds, isSame, painted, positionOf, resized } from "./pixels.js";

/** @import { Colour, PictureSource, Swatch } from "./api.js" */
/** @import { Point } from "./pixels.js" */

const [EAST, SOUTH, WEST, NORTH] = FACINGS;
const [CLOCKWISE, ANTICLOCKWISE] = ["↻", "↺"];

/** @param {string} [label] */
export const isTurn = (label) => label === CLOCKWISE || label === ANTICLOCKWISE;

/** @type {(point: Point, by: Point) => Point} */
export const moved = (point, by) => ({ x: point.x + by.x, y: point.y + by.y });

/**
 * The picture with room for a command that is typed at a cell, and the cell that it then goes to.
 * There is none beyond the left or the top, since the path starts in that corner.
 * @param {PictureSource} picture
 * @param {{ cell: Point, facing: Point }} arrival which may be one cell outside the picture
 * @param {{ label?: string, palette: Swatch[], blank: Colour }} colours
 * @returns {{ picture: PictureSource, cell: Point, turns: Point[] } | null} with any turns that were drawn
 */
export function roomFor(picture, { cell, facing }, { label, palette, blank }) {
  /** @type {(point: Point) => boolean} */
  const isFree = (point) =>
    !holds(picture, point) || isSame(colourAt(picture, positionOf(picture, point)), blank);
  /** @type {(point: Point) => PictureSource} */
  const holding = (point) =>
    holds(picture, point)
      ? picture
      : resized(
          picture,
          Math.max(picture.width, point.x + 1),
          Math.max(picture.height, point.y + 1),
          blank,
        );
  const turn = palette.find(
    ({ label }) => label === (facing === WEST ? ANTICLOCKWISE : CLOCKWISE),
  )?.background;

  if (!turn) {
    // A dialect with no turns is read row by row.
    const next = cell.x < picture.width ? cell : { x: 0, y: cell.y + 1 };
    return { picture: holding(next), cell: next, turns: [] };
  }
  if (cell.x < 0 || cell.y < 0) return null;
  const isLast = holds(picture, cell) && !holds(picture, moved(cell, facing));
  if (isLast && !isTurn(label) && facing !== SOUTH && picture.width > 2) {
    const turns = facing === NORTH ? [cell] : [cell, moved(cell, SOUTH)];
    const next = moved(turns[turns.length - 1], facing === EAST ? WEST : EAST);
    if ([...turns, next].every(isFree))
      return { picture: painted(holding(next), turns, turn), cell: next, turns };
  }
  return { picture: holding(cell), cell, turns: [] };
}
