// The way that the page's state tells its views of a change.

/** @template {string} Name */
export class Signals {
  /** @type {[Name[], () => void][]} */
  #listeners = [];

  /**
   * @param {Name[]} names
   * @param {() => void} listener
   */
  on(names, listener) {
    this.#listeners.push([names, listener]);
  }

  /** @param {Name} name */
  tell(name) {
    for (const [names, listener] of this.#listeners) if (names.includes(name)) listener();
  }
}
