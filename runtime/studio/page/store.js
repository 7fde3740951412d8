// The documents and tables that the browser keeps, in IndexedDB. All tabs share them.

import { Signals } from "./signals.js";
import { openDB } from "./vendor/idb.js";
import { covers } from "./versions.js";
import { isEqual } from "./work.js";

/** @import { Head, Version } from "./versions.js" */

/**
 * What a list needs of a version, so that no content is read for it.
 * @typedef {object} Summary
 * @property {"document" | "table" | "deleted"} kind
 * @property {string} name
 * @property {string} dialect
 * @property {string | ImageData} preview
 * @property {string} [path] of the file that it saves to
 * @property {boolean} [isEdited]
 *
 * @typedef {Head & Summary} Entry
 */

const EXCERPT_CHARACTERS = 120;
const THUMBNAIL_SIDE = 40;

/**
 * @param {Version} version
 * @returns {Entry}
 */
export function entryOf({ content, ...head }) {
  if (!content) return { ...head, kind: "deleted", name: "", dialect: "", preview: "" };
  if ("table" in content) {
    const { dialect, table } = content;
    return { ...head, kind: "table", name: table.name, dialect, preview: excerpt(table.text) };
  }
  const { source, file, isEdited } = content;
  const preview = "text" in source ? excerpt(source.text) : thumbnail(source);
  const { name, dialect } = source;
  return { ...head, kind: "document", name, dialect, preview, path: file?.path, isEdited };
}

const excerpt = (/** @type {string} */ text) => text.slice(0, EXCERPT_CHARACTERS);

/** @param {import("./api.js").PictureSource} picture */
function thumbnail({ width, height, pixels }) {
  const stride = Math.ceil(Math.max(width, height) / THUMBNAIL_SIDE);
  const image = new ImageData(Math.ceil(width / stride), Math.ceil(height / stride));
  for (let at = 0; at < image.width * image.height; at++) {
    const start = 4 * stride * (Math.floor(at / image.width) * width + (at % image.width));
    image.data.set([...pixels.subarray(start, start + 3), 255], 4 * at);
  }
  return image;
}

/**
 * It signals `written` for this tab's writes, and `changed` for any tab's.
 * @extends {Signals<"written" | "changed">}
 */
export class Store extends Signals {
  /** @type {ReturnType<typeof openDB> | null} */
  #opened = null;
  #tabs = new BroadcastChannel("documents");

  constructor() {
    super();
    this.#tabs.onmessage = () => this.tell("changed");
  }

  /** @returns {Promise<Entry[]>} */
  async entries() {
    return (await this.#database()).getAll("entries");
  }

  /**
   * @param {string} id
   * @returns {Promise<Entry | undefined>}
   */
  async entry(id) {
    return (await this.#database()).get("entries", id);
  }

  /**
   * @param {string} id
   * @returns {Promise<Version | undefined>}
   */
  async get(id) {
    return (await this.#database()).get("versions", id);
  }

  /**
   * Keeps a version, in one transaction. It replaces only one that it was made from. If another
   * has come between, it is kept as a document of its own.
   * @param {Version} version
   * @returns {Promise<Head>} where its content now is, or what has superseded it
   */
  async put(version) {
    const transaction = (await this.#database()).transaction(["entries", "versions"], "readwrite");
    const [entries, versions] = ["entries", "versions"].map((it) => transaction.objectStore(it));
    /** @type {(version: Version) => Promise<Head>} */
    const place = async (version) => {
      /** @type {Entry | undefined} */
      const old = await entries.get(version.id);
      if (old && covers(old.clock, version.clock)) return old;
      if (old && !covers(version.clock, old.clock)) {
        // An edit wins over a deletion that did not know of it.
        if (!version.content) return old;
        if (isEqual((await versions.get(old.id)).content, version.content)) return old;
        const note = old.kind === "deleted" ? version.note : "edited in two places at once";
        return place({ ...version, id: `${version.revision}-b`, note });
      }
      await Promise.all([versions.put(version), entries.put(entryOf(version))]);
      return version;
    };
    const [kept] = await Promise.all([place(version), transaction.done]);
    this.#tabs.postMessage(null);
    this.tell("written");
    this.tell("changed");
    return kept;
  }

  /** The browser closes a database when the user clears it, and the next use opens a new one. */
  async #database() {
    const reopen = () => (this.#opened = null);
    this.#opened ??= openDB("brainprism", 1, {
      upgrade(database) {
        for (const name of ["entries", "versions"])
          database.createObjectStore(name, { keyPath: "id" });
      },
      terminated: reopen,
    });
    return this.#opened.catch((error) => (reopen(), Promise.reject(error)));
  }
}
