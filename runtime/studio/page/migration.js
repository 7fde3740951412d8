// Moves the drafts and tables that release 0.1 kept in localStorage into the store.

import { notice } from "./notices.js";
import { forget, keysFrom, recall } from "./preferences.js";
import { unpack, workOf } from "./work.js";

/** @import { Table } from "./api.js" */
/** @import { Keeper } from "./keeper.js" */
/** @import { Store } from "./store.js" */
/** @import { Version } from "./versions.js" */

/** The draft of a studio that was started on no file and no link. It is the one to show first. */
const USUAL_DRAFT = "draft:1996966820";

/**
 * @param {Store} store
 * @param {Keeper} keeper
 * @param {() => void} list shows the documents
 */
export async function migrate(store, keeper, list) {
  /** @type {Record<string, Table>} */
  const tables = { ...recall("tables") };
  const added = Object.entries(tables).map(([dialect, table]) =>
    versionOf("tables", [dialect, table], { dialect, table }),
  );
  let [count, hasFailed] = [0, false];
  for (const key of [...keysFrom("draft:"), "tables"]) {
    const versions = key === "tables" ? added : draftAt(key, tables);
    try {
      // The old copy goes only once the new one is safe.
      for (const version of versions) await store.put(version);
      if (versions.length > 0 && !hasFailed) forget(key);
    } catch {
      hasFailed = true;
      versions.forEach((version) => keeper.keep(version));
    }
    if (key !== USUAL_DRAFT && key !== "tables") count += versions.length;
  }
  if (count > 0)
    notice("migration", "Your earlier drafts are now under Documents.", { "Show them": list });
}

/**
 * @param {string} key
 * @param {Record<string, Table>} tables
 * @returns {Version[]} nothing for what is no draft, which is left where it is
 */
function draftAt(key, tables) {
  try {
    const draft = recall(key);
    const { source, input = "", breakpoints = [], isEdited = true } = draft;
    const table = Object.hasOwn(tables, source.dialect) ? tables[source.dialect] : undefined;
    const work = workOf({ ...unpack(source), table }, { input, breakpoints, isEdited });
    return [versionOf(key, draft, work)];
  } catch {
    return [];
  }
}

/**
 * Its id comes of what was kept, so that two tabs that migrate at once make one document.
 * @param {string} key
 * @param {unknown} kept
 * @param {Version["content"]} content
 * @returns {Version}
 */
function versionOf(key, kept, content) {
  let hash = 0x811c9dc5;
  for (const character of JSON.stringify(kept))
    hash = Math.imul(hash ^ character.charCodeAt(0), 0x01000193);
  const id = `${key.replace(/[^a-z\d]/g, "")}-${hash >>> 0}`;
  const modified = Date.now() - (key === USUAL_DRAFT ? 0 : 60_000);
  return { id, revision: id, clock: { [id]: 1 }, modified, note: "", isPristine: false, content };
}
