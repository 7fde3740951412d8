// Which document is open. Each one that is opened is a step in the browser's history, so that a
// reload, Back and Forward all show the right one.

import { isStatic } from "./courier.js";
import { element, toast } from "./dom.js";
import { isLink } from "./link.js";
import { dismiss, notice } from "./notices.js";
import { recall, remember } from "./preferences.js";
import { covers, next } from "./versions.js";
import { isEqual } from "./work.js";

/** @import { Keeper } from "./keeper.js" */
/** @import { Store } from "./store.js" */
/** @import { Head } from "./versions.js" */
/** @import { Work } from "./work.js" */
/** @import { Workspace } from "./workspace.js" */

export class Documents {
  /** Which start of the local server this is. The history has it, to tell a reload from a restart. */
  launch = 0;
  /** Whether the next document takes the present step of the history, which was made for it. */
  isArriving = true;
  #workspace;
  #keeper;

  /**
   * @param {Workspace} workspace
   * @param {Store} store
   * @param {Keeper} keeper
   */
  constructor(workspace, store, keeper) {
    this.#workspace = workspace;
    this.#keeper = keeper;
    let hasAsked = false;
    keeper.on(["edited"], () => {
      // The link's step of the history stays the sender's program, and the edit gets its own.
      if (isLink(location.hash.slice(1))) this.#record("pushState");
      // A site's store is the only copy, so the browser is asked not to evict it.
      if (isStatic && !hasAsked) void navigator.storage?.persist?.();
      hasAsked = true;
    });
    keeper.on(["forked"], () => {
      this.#record("replaceState");
      const { name } = workspace.source;
      notice(
        "tabs",
        `${name} was changed in another tab too, so your version is now a document of its own.`,
        {
          "Show documents": () => element("documents").click(),
        },
      );
    });
    let told = "";
    store.on(["changed"], async () => {
      const stored = keeper.head && (await store.entry(keeper.head.id));
      const [{ head }, { name }] = [keeper, workspace.source];
      if (!head || stored?.id !== head.id || stored.revision === told) return;
      if (covers(head.clock, stored.clock) || !covers(stored.clock, head.clock)) return;
      told = stored.revision;
      if (stored.kind === "deleted")
        notice("tabs", `${name} was deleted in another tab. An edit here brings it back.`);
      else
        notice("tabs", `${name} was changed in another tab. An edit here makes a second version.`, {
          "Show that version": () => this.show(head.id),
        });
    });
  }

  get id() {
    return this.#keeper.head?.id;
  }

  /**
   * Opens work as a new document. Opening the same again, untouched, makes no second one.
   * @param {Work} work
   */
  async open(work, note = "") {
    const keeper = this.#keeper;
    for (const { id, name, isPristine } of await keeper.entries()) {
      const same = isPristine && name === work.source.name && (await keeper.get(id));
      if (same && isEqual(same.content, work)) return this.#become(same, work);
    }
    const version = { ...next(null, work, note), isPristine: true };
    keeper.keep(version);
    this.#become(version, work);
  }

  /**
   * Keeps work as a document of its own, and stays with the open one.
   * @param {Work} work
   * @param {string} note
   */
  setAside(work, note) {
    this.#keeper.keep(next(null, { ...work, file: null }, note));
  }

  /**
   * @param {unknown} id
   * @returns {Promise<boolean>} whether there is such a document
   */
  async show(id) {
    const version = typeof id === "string" ? await this.#keeper.get(id) : null;
    if (!version?.content || !("source" in version.content)) return false;
    this.#become(version, version.content);
    return true;
  }

  /** Opens the document that was last open, or else the newest, and says whether there is any. */
  async resume() {
    if (await this.show(recall("document"))) return true;
    const entries = await this.#keeper.entries();
    return this.show(entries.find(({ kind }) => kind === "document")?.id);
  }

  /** Has the present step of the history stand for the open document, as it has no other. */
  stay() {
    this.isArriving = false;
    this.#record("replaceState");
  }

  /**
   * @param {string} id
   * @param {string} name
   */
  async rename(id, name) {
    if (id === this.id) return this.#workspace.rename(name);
    const version = await this.#keeper.get(id);
    const work = version?.content;
    if (work && "source" in work)
      this.#keeper.keep(next(version, { ...work, source: { ...work.source, name } }));
  }

  /**
   * Deletes a document as the user saw it in the list. A later edit in another tab is kept.
   * @param {Head} head
   */
  delete(head) {
    this.#keeper.keep(next(head, null, ""));
  }

  /**
   * @param {Head} head
   * @param {Work} work
   */
  #become(head, work) {
    const [left, { isEdited, source }] = [this.#keeper.head, this.#workspace];
    const isOther = head.id !== left?.id;
    dismiss("tabs", "file", "opened");
    this.#keeper.open(head, work);
    const keepsLink = this.isArriving && work.isHeld && head.isPristine;
    this.#record(this.isArriving || !isOther ? "replaceState" : "pushState", keepsLink);
    if (left && isOther && isEdited && !this.isArriving)
      toast(`${source.name} is under Documents.`);
    this.isArriving = false;
  }

  /** @param {"pushState" | "replaceState"} way */
  #record(way, keepsLink = false) {
    const address = location.pathname + location.search + (keepsLink ? location.hash : "");
    history[way]({ id: this.id, launch: this.launch }, "", address);
    remember("document", this.id);
  }
}
