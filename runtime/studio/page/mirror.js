// Keeps the store in step with the local server's copy, so that documents follow the user to any port.
//
// The store decides between two versions, just as it does for two tabs. A file is removed only once
// the store has taken it in and the mirror has all that the store has.

import * as api from "./api.js";
import { notice } from "./notices.js";
import { fromText, toText } from "./versions.js";

/** @import { Store } from "./store.js" */
/** @import { Head } from "./versions.js" */

const REST_MILLISECONDS = 300;

const nameOf = (/** @type {Head} */ { id, revision }) => `${id}_${revision}`;

export class Mirror {
  /** @type {Set<string>} The files whose versions the store is known to have had. */
  #taken = new Set();
  /** @type {Set<string>} The files that hold no version, which are left alone. */
  #damaged = new Set();
  #isDue = false;
  #queue = Promise.resolve();
  #lastTrouble = "";
  #store;

  /** @param {Store} store */
  constructor(store) {
    this.#store = store;
    store.on(["written"], () => {
      if (this.#isDue) return;
      this.#isDue = true;
      this.#queue = this.#queue.then(
        () => new Promise((resolve) => setTimeout(resolve, REST_MILLISECONDS)),
      );
      void this.exchange();
    });
  }

  exchange() {
    return (this.#queue = this.#queue.then(async () => {
      this.#isDue = false;
      try {
        await this.#exchange();
      } catch (error) {
        // The keeper tells of a store that fails.
        if (!(error instanceof api.Refusal) || error.message === this.#lastTrouble) return;
        this.#lastTrouble = error.message;
        notice("mirror", `A studio on another port will lack your latest work: ${error.message}.`);
      }
    }));
  }

  async #exchange() {
    const store = this.#store;
    const there = new Set((await api.mirror({ act: "list" })).names);
    for (const entry of await store.entries()) this.#taken.add(nameOf(entry));
    for (const name of there) {
      if (this.#taken.has(name) || this.#damaged.has(name)) continue;
      const version = parsed((await api.mirror({ act: "read", name })).text, name);
      if (version) await store.put(version);
      (version ? this.#taken : this.#damaged).add(name);
    }
    const current = new Set();
    for (const entry of await store.entries()) {
      const version = there.has(nameOf(entry)) ? null : await store.get(entry.id);
      const name = nameOf(version ?? entry);
      if (version) await api.mirror({ act: "write", name, text: toText(version) });
      current.add(name);
      this.#taken.add(name);
    }
    for (const name of there)
      if (this.#taken.has(name) && !current.has(name)) await api.mirror({ act: "remove", name });
  }
}

/**
 * @param {string} text
 * @param {string} name
 */
function parsed(text, name) {
  try {
    const version = fromText(text);
    return nameOf(version) === name && version.clock ? version : null;
  } catch {
    return null;
  }
}
