// The versions of a document, and which of two is the later.
//
// A version has a vector clock: for each tab that has written the document, the number of its last
// write. One version replaces another only if it was made from it. Otherwise both are kept.

import { pack, unpack } from "./work.js";

/** @import { AddedTable, Work } from "./work.js" */

/**
 * @typedef {Record<string, number>} Clock
 * @typedef {object} Head All of a version but its content.
 * @property {string} id
 * @property {string} revision No other write, of any document, has this.
 * @property {Clock} clock
 * @property {number} modified
 * @property {string} note How it came to be, if the user did not make it.
 * @property {boolean} isPristine Whether it is still as it was opened.
 *
 * @typedef {Head & { content: Work | AddedTable | null }} Version It has no content once deleted.
 */

const TAB = Array.from(crypto.getRandomValues(new Uint32Array(2)), (it) => it.toString(36)).join(
  "",
);
let writes = 0;

/**
 * The version that follows another, or the first of a new document.
 * @param {Head | null} last
 * @param {Version["content"]} content
 * @returns {Version}
 */
export function next(last, content, note = last?.note ?? "") {
  const revision = `${TAB}-${++writes}`;
  const [id, clock] = [last?.id ?? revision, { ...last?.clock, [TAB]: writes }];
  return { id, revision, clock, modified: Date.now(), note, isPristine: false, content };
}

/**
 * Whether the first clock has seen every write that the second has.
 * @param {Clock} one
 * @param {Clock} other
 */
export const covers = (one, other) => Object.entries(other).every(([tab, at]) => one[tab] >= at);

/** @param {Version} version */
export function toText({ content, ...head }) {
  const isWork = content && "source" in content;
  return JSON.stringify({
    ...head,
    content: isWork ? { ...content, source: pack(content.source) } : content,
  });
}

/**
 * @param {string} text
 * @returns {Version}
 */
export function fromText(text) {
  const version = JSON.parse(text);
  if (version.content?.source) version.content.source = unpack(version.content.source);
  return version;
}
