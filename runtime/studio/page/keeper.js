// Keeps every change to the open document, and holds on to whatever the store has not taken yet.

import { element } from "./dom.js";
import { dismiss, notice } from "./notices.js";
import { forget, keysFrom, recall, remember } from "./preferences.js";
import { Signals } from "./signals.js";
import { entryOf } from "./store.js";
import { fromText, next, toText } from "./versions.js";
import { LARGE_TEXT } from "./workspace.js";

/** @import { Entry, Store } from "./store.js" */
/** @import { Head, Version } from "./versions.js" */
/** @import { Work } from "./work.js" */
/** @import { Workspace } from "./workspace.js" */

/** The rest between two writes. A large document takes long enough to copy to hold up typing. */
const REST_MILLISECONDS = { small: 50, large: 1500 };
/** How often a store that has failed is tried again. A browser frees room some time after a deletion. */
const RETRY_MILLISECONDS = 2000;
/** A page cannot wait for IndexedDB as it closes, so its last changes go under this in localStorage. */
const JOURNAL = "journal:";

/** @extends {Signals<"edited" | "forked" | "kept">} */
export class Keeper extends Signals {
  /** @type {Head | null} The open document's. */
  head = null;
  /** @type {Map<string, Version>} The versions that are not in the store yet, by their ids. */
  #pending = new Map();
  /** @type {string[]} */
  #journal = [];
  #isWriting = false;
  #isFailing = false;
  #workspace;
  #store;

  /**
   * @param {Workspace} workspace
   * @param {Store} store
   */
  constructor(workspace, store) {
    super();
    this.#workspace = workspace;
    this.#store = store;
    workspace.on(["work"], () => {
      this.keep((this.head = next(this.head, workspace.work)));
      this.tell("edited");
    });
    setInterval(() => this.#isFailing && void this.#retry(), RETRY_MILLISECONDS);
    addEventListener("beforeunload", (event) => {
      if (!this.#writeJournal() || this.#isFailing) event.preventDefault();
    });
    addEventListener("pagehide", () => this.#writeJournal());
    // A phone may end a page that is out of sight, with no other event.
    document.addEventListener("visibilitychange", () => document.hidden && this.#writeJournal());
  }

  /** Takes in what pages left in the journal as they closed. */
  async recover() {
    for (const key of keysFrom(JOURNAL)) {
      const text = recall(key);
      if (!text) continue;
      const version = fromText(text);
      await this.#store.put(version).then(
        () => forget(key),
        () => (this.#journal.push(key), this.keep(version)),
      );
    }
  }

  /**
   * Puts a document in the editor.
   * @param {Head} head
   * @param {Work} work
   */
  open(head, work) {
    this.head = head;
    this.#workspace.open(work);
  }

  /** @param {Version} version */
  keep(version) {
    this.#pending.set(version.id, version);
    element("masthead").dataset.kept = "false";
    if (!this.#isWriting) void this.#write();
  }

  /** @returns {Promise<Entry[]>} every document and table, with the newest first */
  async entries() {
    const early = [...this.#pending.values()];
    const stored = await this.#store.entries().catch(() => []);
    const all = [...stored, ...[...early, ...this.#pending.values()].map(entryOf)];
    return [...new Map(all.map((entry) => [entry.id, entry])).values()]
      .filter(({ kind }) => kind !== "deleted")
      .sort((one, other) => other.modified - one.modified);
  }

  /** @param {string} id */
  async get(id) {
    return this.#pending.get(id) ?? this.#store.get(id).catch(() => undefined);
  }

  async #retry() {
    // Chromium goes by the room that it last measured, until it is asked to measure again.
    await navigator.storage?.estimate().catch(() => {});
    if (!this.#isWriting) await this.#write();
  }

  /** Tries each pending version once, and those that come meanwhile. */
  async #write() {
    this.#isWriting = true;
    const tried = new Set();
    for (let version; (version = [...this.#pending.values()].find((it) => !tried.has(it)));) {
      tried.add(version);
      try {
        this.#settle(version, await this.#store.put(version));
        // A write that succeeds may be a deletion, which has made room for the others.
        tried.clear();
      } catch (error) {
        this.#fail(error);
      }
      this.tell("kept");
      const { source } = this.#workspace;
      const isLarge = ("text" in source ? source.text : source.pixels).length > LARGE_TEXT;
      const rest = isLarge ? REST_MILLISECONDS.large : REST_MILLISECONDS.small;
      await new Promise((resolve) => setTimeout(resolve, rest));
    }
    this.#isWriting = false;
  }

  /**
   * @param {Version} version
   * @param {Head} kept where the store has put it
   */
  #settle(version, kept) {
    const later = this.#pending.get(version.id);
    this.#pending.delete(version.id);
    // The store may have given it an id of its own, or found the same content under another clock.
    /** @type {<T extends Head>(head: T) => T} */
    const moved = (head) => ({
      ...head,
      id: kept.id,
      note: kept.note,
      clock: { ...head.clock, ...kept.clock, ...newer(head, kept) },
    });
    if (later && later !== version) this.#pending.set(kept.id, moved(later));
    if (this.head?.id === version.id) {
      this.head = moved(this.head);
      if (kept.id !== version.id) this.tell("forked");
    }
    if (this.#pending.size > 0) return;
    this.#journal.splice(0).forEach(forget);
    element("masthead").dataset.kept = "true";
    this.#isFailing = false;
    element("unkept").hidden = true;
    dismiss("store");
  }

  /** @param {unknown} error */
  #fail(error) {
    if (this.#isFailing) return;
    this.#isFailing = true;
    element("unkept").hidden = false;
    const isFull = error instanceof Error && error.name === "QuotaExceededError";
    notice(
      "store",
      isFull
        ? "The browser has no room for your latest work, which lasts only while this tab is open. Download it, or delete other documents."
        : `The browser does not keep your work, so download it before you close this tab (${error}).`,
      {
        "Download it": () => element("download").click(),
        "Show documents": () => element("documents").click(),
      },
    );
  }

  /** @returns {boolean} whether all that is pending is there */
  #writeJournal() {
    const written = [...this.#pending.values()].map((version) => {
      const key = JOURNAL + version.revision;
      return remember(key, toText(version)) && this.#journal.push(key);
    });
    return written.every(Boolean);
  }
}

/**
 * The writes that the first has seen and the second has not.
 * @param {Head} one
 * @param {Head} other
 */
function newer(one, other) {
  return Object.fromEntries(Object.entries(one.clock).filter(([tab, at]) => at > other.clock[tab]));
}
