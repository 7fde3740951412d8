// Pictures and paths as data.

/** @import { Colour, PictureSource, Swatch } from "./api.js" */

/** @typedef {{ x: number, y: number }} Point */

/** The four facings, which the runtime numbers from 1. */
export const FACINGS = [
  { name: "east", x: 1, y: 0 },
  { name: "south", x: 0, y: 1 },
  { name: "west", x: -1, y: 0 },
  { name: "north", x: 0, y: -1 },
];

/** @type {Colour} A swatch with no colour at all stands for this pixel. */
export const CLEAR = [0, 0, 0, 0];

/**
 * The colour that erases: the palette's, or else black.
 * @param {Swatch[]} palette
 * @returns {Colour}
 */
export function blankOf(palette) {
  const eraser = palette.find(({ label }) => !label);
  return eraser ? (eraser.background ?? CLEAR) : [0, 0, 0, 255];
}

/** @type {(picture: PictureSource, position: number) => Point} */
export const pointOf = ({ width }, position) => ({
  x: position % width,
  y: Math.floor(position / width),
});

/** @type {(picture: PictureSource, point: Point) => number} */
export const positionOf = ({ width }, { x, y }) => y * width + x;

/** @type {(picture: PictureSource, point: Point) => boolean} */
export const holds = ({ width, height }, { x, y }) => x >= 0 && y >= 0 && x < width && y < height;

/** @type {(picture: PictureSource, position: number) => Colour} */
export function colourAt({ pixels }, position) {
  const at = 4 * position;
  return [pixels[at], pixels[at + 1], pixels[at + 2], pixels[at + 3]];
}

/** @type {(one: Colour, other: Colour) => boolean} */
export const isSame = (one, other) => one.every((channel, index) => channel === other[index]);

/**
 * The first few different colours, each with a position that has it.
 * @param {PictureSource} picture
 * @param {number} most
 */
export function coloursOf(picture, most) {
  const [words, first] = [new Uint32Array(picture.pixels.buffer), new Map()];
  for (let position = 0; position < words.length && first.size < most; position++) {
    if (!first.has(words[position])) first.set(words[position], position);
  }
  return [...first.values()].map((position) => ({ colour: colourAt(picture, position), position }));
}

/**
 * The cells of a picture that a line passes through.
 * @param {PictureSource} picture
 * @param {Point} from
 * @param {Point} to
 */
export function lineOf(picture, from, to) {
  const length = Math.max(Math.abs(to.x - from.x), Math.abs(to.y - from.y));
  const points = Array.from({ length: length + 1 }, (_, step) => {
    const along = (/** @type {"x" | "y"} */ axis) =>
      Math.round(from[axis] + ((to[axis] - from[axis]) * step) / (length || 1));
    return { x: along("x"), y: along("y") };
  });
  return points.filter((point) => holds(picture, point));
}

/**
 * The picture with some cells in a colour, or the same picture if that changes nothing.
 * @param {PictureSource} picture
 * @param {Point[]} cells
 * @param {Colour} colour
 */
export function painted(picture, cells, colour) {
  const positions = cells.filter((it) => holds(picture, it)).map((it) => positionOf(picture, it));
  if (positions.every((at) => isSame(colourAt(picture, at), colour))) return picture;
  const pixels = picture.pixels.slice();
  for (const at of positions) pixels.set(colour, 4 * at);
  return { ...picture, pixels };
}

/**
 * The picture cut or filled out to a size, at its right and bottom.
 * @param {PictureSource} picture
 * @param {number} width
 * @param {number} height
 * @param {Colour} blank
 */
export function resized(picture, width, height, blank) {
  const pixels = new Uint8Array(4 * width * height);
  new Uint32Array(pixels.buffer).fill(new Uint32Array(new Uint8Array(blank).buffer)[0]);
  for (let y = 0; y < Math.min(height, picture.height); y++) {
    const start = 4 * y * picture.width;
    pixels.set(
      picture.pixels.subarray(start, start + 4 * Math.min(width, picture.width)),
      4 * y * width,
    );
  }
  return { ...picture, width, height, pixels };
}

/**
 * The legs of a path. One that is not straight ahead is a jump, such as to the next row.
 * @param {PictureSource} picture
 * @param {Uint32Array} path
 */
export function* legsOf(picture, path) {
  for (let index = 0; index < path.length; index += 2) {
    const [from, to] = [
      pointOf(picture, path[index]),
      pointOf(picture, path[index + 2] ?? path[index]),
    ];
    const facing = FACINGS[path[index + 1] - 1] ?? FACINGS[0];
    const length = Math.abs(to.x - from.x) + Math.abs(to.y - from.y);
    const isStraight = from.x + length * facing.x === to.x && from.y + length * facing.y === to.y;
    yield { from, to, facing, length, isStraight };
  }
}

/**
 * The ways that execution faces on leaving a pixel.
 * @param {PictureSource} picture
 * @param {Uint32Array} path
 * @param {Point} point
 */
export function facingsAt(picture, path, { x, y }) {
  const facings = new Set();
  for (const { from, facing, length, isStraight } of legsOf(picture, path)) {
    const ahead = (x - from.x) * facing.x + (y - from.y) * facing.y;
    const isInLine = from.x + ahead * facing.x === x && from.y + ahead * facing.y === y;
    if (isInLine && (ahead === 0 || (isStraight && ahead > 0 && ahead < length)))
      facings.add(facing);
  }
  return FACINGS.filter((facing) => facings.has(facing));
}

/**
 * The cell that the path last arrives at a pixel from. Off the path, that is the one to the left.
 * @param {PictureSource} picture
 * @param {Uint32Array} path
 * @param {Point} point
 * @returns {Point | null}
 */
export function cellBefore(picture, path, { x, y }) {
  let before = x > 0 ? { x: x - 1, y } : null;
  for (const { from, to, facing, length, isStraight } of legsOf(picture, path)) {
    const ahead = (x - from.x) * facing.x + (y - from.y) * facing.y;
    const isInLine = from.x + ahead * facing.x === x && from.y + ahead * facing.y === y;
    if (!isStraight && to.x === x && to.y === y) before = from;
    else if (isStraight && isInLine && ahead > 0 && ahead <= length)
      before = { x: x - facing.x, y: y - facing.y };
  }
  return before;
}
