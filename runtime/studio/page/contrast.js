// Colours that can be read: those with a contrast of 4.5 to 1, as WCAG measures it.

/** @import { Colour } from "./api.js" */

const LEAST_CONTRAST = 4.6;

/** @type {Colour} */
const BLACK = [0, 0, 0, 255];
/** @type {Colour} */
const WHITE = [255, 255, 255, 255];
/** @type {Colour[]} In each theme, the least favourable of the surfaces that text is on. */
const SURFACES = [
  [246, 247, 251, 255],
  [22, 25, 38, 255],
];

/** @param {Colour} colour */
function luminance([red, green, blue]) {
  const linear = (/** @type {number} */ channel) =>
    channel <= 10 ? channel / 255 / 12.92 : ((channel / 255 + 0.055) / 1.055) ** 2.4;
  return 0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue);
}

/** @type {(one: Colour, other: Colour) => number} */
export function contrast(one, other) {
  const ratio = (luminance(one) + 0.05) / (luminance(other) + 0.05);
  return Math.max(ratio, 1 / ratio);
}

/** @type {(colour: Colour, other: Colour, share: number) => Colour} */
function mixed(colour, other, share) {
  const channel = (/** @type {number} */ at) =>
    Math.round(colour[at] + share * (other[at] - colour[at]));
  return [channel(0), channel(1), channel(2), 255];
}

/**
 * Black or white, whichever is easier to read on a colour.
 * @param {Colour} paper
 */
export const inkOn = (paper) => (contrast(paper, BLACK) > contrast(paper, WHITE) ? BLACK : WHITE);

/**
 * A dialect's colours, for the light theme and the dark. Those that can be read stay as they are.
 * Otherwise the paper fades towards the theme's, and the ink darkens or lightens, each in its hue.
 * @param {{ foreground: Colour | null, background: Colour | null }} colours
 * @returns {{ ink: Colour, paper: Colour, isFaded: boolean }[]}
 */
export function legible({ foreground, background }) {
  return SURFACES.map((surface) => {
    const own = background ? mixed(surface, background, background[3] / 255) : surface;
    // Black is a dialect's plain text, which on a dark surface is white.
    const isPlain = !foreground || (!background && luminance(foreground) === 0);
    const wanted = isPlain ? inkOn(own) : mixed(own, foreground, foreground[3] / 255);
    if (isPlain || contrast(wanted, own) >= LEAST_CONTRAST)
      return { ink: wanted, paper: own, isFaded: false };
    const paper = mixed(own, surface, 0.7);
    let ink = wanted;
    for (let step = 1; step <= 20 && contrast(ink, paper) < LEAST_CONTRAST; step++)
      ink = mixed(wanted, inkOn(paper), step / 20);
    return { ink, paper, isFaded: background !== null };
  });
}
