// A program in the fragment of a link: `1.`, and then JSON, deflated and in base 64 for URLs.
//
// Whoever wrote a link is a stranger, so it is bounded, and only what has the right type is taken.

/** @import { PackedSource, Table } from "./api.js" */

/** @typedef {{ source: PackedSource, input: string, choices: Record<string, string>, table?: Table }} Shared */

/** Half of what Chromium takes as an address. */
export const MOST_CHARACTERS = 1 << 20;
const MOST_BYTES = 8 << 20;
const TOO_LARGE = "it is too large for a link";

/**
 * @param {BlobPart} content
 * @param {CompressionStream | DecompressionStream} filter
 */
async function filtered(content, filter) {
  const reader = new Blob([content]).stream().pipeThrough(filter).getReader();
  const chunks = [];
  for (let length = 0, { value } = await reader.read(); value; { value } = await reader.read()) {
    if ((length += value.length) > MOST_BYTES) throw new RangeError(TOO_LARGE);
    chunks.push(value);
  }
  return new Blob(chunks);
}

/** @param {Shared} shared */
export async function encode(shared) {
  const json = new Blob([JSON.stringify(shared)]);
  const packed = await filtered(json, new CompressionStream("deflate-raw"));
  if (json.size > MOST_BYTES || packed.size > 0.75 * MOST_CHARACTERS - 2)
    throw new RangeError(TOO_LARGE);
  const binary = Array.from(new Uint8Array(await packed.arrayBuffer()), (it) =>
    String.fromCharCode(it),
  );
  return `1.${btoa(binary.join("")).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** @param {string} fragment */
export const isLink = (fragment) => /^\d+\./.test(fragment);

/**
 * @param {string} fragment
 * @returns {Promise<Shared>} or else a `RangeError`, whose message says why not
 */
export async function decode(fragment) {
  if (!fragment.startsWith("1.")) throw new RangeError("it is from a later version of the studio");
  if (fragment.length > MOST_CHARACTERS) throw new RangeError(TOO_LARGE);
  try {
    const binary = atob(fragment.slice(2).replaceAll("-", "+").replaceAll("_", "/"));
    const packed = Uint8Array.from(binary, (it) => it.charCodeAt(0));
    const json = await filtered(packed, new DecompressionStream("deflate-raw"));
    const { source, input = "", choices, table } = JSON.parse(await json.text());
    const heading = {
      name: text(source.name, 200),
      dialect: text(source.dialect, 200),
      options: words(source.options),
      ...(source.isPresumed === true ? { isPresumed: true } : {}),
    };
    return {
      source: { ...heading, ...("text" in source ? { text: text(source.text) } : picture(source)) },
      input: text(input),
      choices: words(choices),
      ...(table ? { table: { name: text(table.name, 200), text: text(table.text) } } : {}),
    };
  } catch (error) {
    if (error instanceof RangeError && error.message === TOO_LARGE) throw error;
    throw new RangeError("it is damaged, or was cut short", { cause: error });
  }
}

/** @param {unknown} value */
function text(value, most = MOST_BYTES) {
  if (typeof value !== "string" || value.length > most) throw new TypeError("no text");
  return value;
}

/** @param {unknown} record */
function words(record) {
  const entries = Object.entries(record ?? {});
  if (entries.length > 100) throw new TypeError("too many options");
  return Object.fromEntries(entries.map(([name, value]) => [name, text(value)]));
}

/** @param {{ width: number, height: number, pixels: unknown }} source */
function picture({ width, height, pixels }) {
  const isSized = [width, height].every((side) => Number.isInteger(side) && side > 0);
  if (!isSized || atob(text(pixels)).length !== 4 * width * height)
    throw new TypeError("no picture");
  return { width, height, pixels: text(pixels) };
}
