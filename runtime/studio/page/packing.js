// Pictures whose bits are one stream of commands, in reading order and high bit first.
//
// A *slot* is a command's number in that stream. It belongs to the pixel that holds its first bit.
// Zero bits pad the end, so the program is taken to end with the last slot that is not zero.

import { resized } from "./pixels.js";

/** @import { Colour, Packing, PictureSource } from "./api.js" */

/** @type {(packing: Packing, position: number) => number} A pixel's first slot. */
export const slotOf = ({ channels, bits }, position) => Math.ceil((position * 8 * channels) / bits);

/** @type {(packing: Packing, slot: number) => number} */
export const pixelOf = ({ channels, bits }, slot) => Math.floor((slot * bits) / (8 * channels));

/** @type {(packing: Packing, pixels: number) => number} How many whole slots some pixels have. */
export const capacityOf = ({ channels, bits }, pixels) =>
  Math.floor((pixels * 8 * channels) / bits);

/** @type {(packing: Packing, bit: number) => number} Where in `pixels` a bit of the stream is. */
const byteOf = ({ channels }, bit) =>
  4 * Math.floor(bit / (8 * channels)) + ((bit >> 3) % channels);

/** @type {(picture: PictureSource, packing: Packing, slot: number) => number} */
function read({ pixels }, packing, slot) {
  let value = 0;
  for (let bit = slot * packing.bits; bit < (slot + 1) * packing.bits; bit++)
    value = (value << 1) | ((pixels[byteOf(packing, bit)] >> (7 - (bit & 7))) & 1);
  return value;
}

/** @type {(pixels: Uint8Array, packing: Packing, slot: number, value: number) => void} */
function write(pixels, packing, slot, value) {
  for (let bit = (slot + 1) * packing.bits - 1; bit >= slot * packing.bits; bit--, value >>= 1) {
    const [at, mask] = [byteOf(packing, bit), 128 >> (bit & 7)];
    pixels[at] = value & 1 ? pixels[at] | mask : pixels[at] & ~mask;
  }
}

/**
 * The slots of a pixel.
 * @type {(picture: PictureSource, packing: Packing, position: number) => number[]}
 */
function slotsAt({ width, height }, packing, position) {
  const first = slotOf(packing, position);
  const end = Math.min(slotOf(packing, position + 1), capacityOf(packing, width * height));
  return Array.from({ length: end - first }, (_, index) => first + index);
}

/** @type {(picture: PictureSource, packing: Packing, position: number) => string} */
export const labelOf = (picture, packing, position) =>
  slotsAt(picture, packing, position)
    .map((slot) => packing.words[read(picture, packing, slot)])
    .join("");

/**
 * How many slots the program has, without the padding.
 * @type {(picture: PictureSource, packing: Packing) => number}
 */
export function lengthOf(picture, packing) {
  const last = picture.pixels.findLastIndex((byte, at) => byte && at % 4 < packing.channels) >> 2;
  let length = Math.min(slotOf(packing, last + 1), capacityOf(packing, picture.pixels.length / 4));
  while (length > 0 && read(picture, packing, length - 1) === 0) length--;
  return length;
}

/** @type {(packing: Packing) => Colour} */
const paddingOf = ({ channels }) => [0, 0, 0, channels === 4 ? 0 : 255];

/**
 * The picture with some commands in the place of others. It gets more rows if it needs them.
 * @param {PictureSource} picture
 * @param {Packing} packing
 * @param {{ slot: number, removed: number, added: number[] }} change
 */
export function spliced(picture, packing, { slot, removed, added }) {
  const [old, shift] = [lengthOf(picture, packing), added.length - removed];
  const length = Math.max(old + shift, slot + added.length);
  let { height } = picture;
  while (capacityOf(packing, picture.width * height) < length) height++;
  const result = resized(picture, picture.width, height, paddingOf(packing));
  for (let at = slot; at < Math.max(old, length); at++) {
    const moved = at - shift < old ? read(picture, packing, at - shift) : 0;
    write(result.pixels, packing, at, added[at - slot] ?? moved);
  }
  return result;
}

/**
 * The picture with padding in the slots of some pixels, and every other slot as it was.
 * @param {PictureSource} picture
 * @param {Packing} packing
 * @param {number[]} positions
 */
export function padded(picture, packing, positions) {
  const slots = positions.flatMap((position) => slotsAt(picture, packing, position));
  if (slots.every((slot) => read(picture, packing, slot) === 0)) return picture;
  const pixels = picture.pixels.slice();
  for (const slot of slots) write(pixels, packing, slot, 0);
  return { ...picture, pixels };
}

/**
 * The same stream in rows of another width, cut or padded at its end.
 * @param {PictureSource} picture
 * @param {Packing} packing
 * @param {number} width
 * @param {number} height
 */
export function reflowed(picture, packing, width, height) {
  const row = { ...picture, width: picture.width * picture.height, height: 1 };
  return { ...resized(row, width * height, 1, paddingOf(packing)), width, height };
}
