// The dialects that the user has added as tables. A document has its own copy of its table, so
// these only decide what New offers and what an opened file can be read as.

import * as api from "./api.js";
import { next } from "./versions.js";

/** @import { Dialect, Table } from "./api.js" */
/** @import { Keeper } from "./keeper.js" */

/** @typedef {Dialect & { table?: Table }} Offered */

export class Tables {
  /** @type {Offered[]} */
  dialects = [];
  #keeper;

  /** @param {Keeper} keeper */
  constructor(keeper) {
    this.#keeper = keeper;
  }

  /** Reads the list afresh. A table whose name a plugin has since taken is passed over. */
  async refresh() {
    /** @type {Offered[]} */
    const dialects = [];
    for (const { id, dialect } of await this.#entries()) {
      const content = (await this.#keeper.get(id))?.content;
      if (!content || !("table" in content) || dialects.some(({ name }) => name === dialect))
        continue;
      const described = await api.table(content.table).catch(() => null);
      if (described) dialects.push({ ...described, table: content.table });
    }
    this.dialects = dialects;
  }

  /**
   * Adds a table, in place of any earlier one for its dialect.
   * @param {Table} table
   * @returns {Promise<Offered>}
   */
  async add(table) {
    const dialect = await api.table(table);
    const old = (await this.#entries()).find((entry) => entry.dialect === dialect.name);
    this.#keeper.keep(next(old ?? null, { dialect: dialect.name, table }));
    await this.refresh();
    return { ...dialect, table };
  }

  /** @param {string} name that of its dialect */
  async remove(name) {
    for (const entry of await this.#entries())
      if (entry.dialect === name) this.#keeper.keep(next(entry, null));
    await this.refresh();
  }

  async #entries() {
    return (await this.#keeper.entries()).filter(({ kind }) => kind === "table");
  }
}
