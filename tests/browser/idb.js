// What the page takes from idb, which gives IndexedDB promises. `npm run vendor` bundles it.

export { openDB } from "idb";
