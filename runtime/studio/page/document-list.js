// The list where documents are reopened, renamed and deleted.

import { button, contextOf, dialog, download, element, input, make } from "./dom.js";
import { confirmed } from "./notices.js";

/** @import { Documents } from "./documents.js" */
/** @import { Keeper } from "./keeper.js" */
/** @import { Entry, Store } from "./store.js" */
/** @import { Tables } from "./tables.js" */

const time = new Intl.DateTimeFormat("en", { dateStyle: "medium", timeStyle: "short" });

/**
 * @param {{ store: Store, keeper: Keeper, documents: Documents, tables: Tables }} parts
 * @param {{ refresh: () => unknown, openAnother: () => Promise<unknown> }} actions
 */
export function setUpDocumentList({ store, keeper, documents, tables }, { refresh, openAnother }) {
  const [box, list, search] = [dialog("library"), element("library-list"), input("search")];
  let shown = "";

  const render = async () => {
    const wanted = search.value.trim().toLowerCase();
    const entries = (await keeper.entries())
      .filter(({ name, dialect }) => `${name} ${dialect}`.toLowerCase().includes(wanted))
      .sort((one, other) => Number(one.kind === "table") - Number(other.kind === "table"));
    const key = JSON.stringify([documents.id, entries.map(({ id, revision }) => [id, revision])]);
    if (key === shown || list.querySelector("input")) return;
    shown = key;
    const { focus } = /** @type {HTMLElement} */ (document.activeElement).dataset;
    list.replaceChildren(...entries.map(row));
    const again = [...list.querySelectorAll("button")].find((it) => it.dataset.focus === focus);
    if (focus) (again ?? search).focus();
  };

  /** @param {Entry} entry */
  const row = (entry) => {
    const { id, kind, name, dialect, modified, note, path, isEdited } = entry;
    const file = path && (isEdited ? `not saved to ${path}` : path);
    const facts = [kind === "table" ? `the table of ${dialect}` : dialect, time.format(modified)];
    const about = make("small", {}, [...facts, note, file].filter(Boolean).join(" · "));
    /** @type {(label: string, act: () => unknown, ...children: (Node | string)[]) => HTMLElement} */
    const action = (label, onclick, ...children) => {
      const made = make("button", { ariaLabel: `${label} ${name}`, onclick }, ...children);
      made.dataset.focus = `${label} ${id}`;
      return made;
    };
    const face = [previewOf(entry), make("span", {}, make("b", {}, name), about)];
    const first =
      kind === "table"
        ? action("Download", () => saveTable(id), ...face)
        : action("Open", async () => (await documents.show(id), box.close()), ...face);
    const renaming = action("Rename", () => rename(entry, first, renaming), "Rename");
    const made = make("div", { ariaCurrent: String(id === documents.id) }, first);
    if (kind === "document") made.append(renaming);
    made.append(action("Delete", () => remove(entry), "Delete"));
    return made;
  };

  /** @param {string} id */
  const saveTable = async (id) => {
    const content = (await keeper.get(id))?.content;
    if (content && "table" in content)
      download(content.table.name, new TextEncoder().encode(content.table.text));
  };

  /** @type {(entry: Entry, face: HTMLElement, opener: HTMLElement) => void} */
  const rename = ({ id, name }, face, opener) => {
    if (!face.isConnected) return;
    const field = make("input", { type: "text", value: name, ariaLabel: "New name" });
    field.onkeydown = (event) => {
      if (event.key !== "Enter" && event.key !== "Escape") return;
      event.preventDefault();
      if (event.key === "Escape") field.value = name;
      opener.focus();
    };
    field.onblur = async () => {
      field.onblur = null;
      field.replaceWith(face);
      if (![name, ""].includes(field.value.trim())) await documents.rename(id, field.value.trim());
      await render();
    };
    face.replaceWith(field);
    field.focus();
    field.select();
  };

  /** @param {Entry} entry */
  const remove = async (entry) => {
    const { id, kind, name, dialect, path } = entry;
    const rest = path ? " The file on disk stays." : "";
    const text =
      kind === "table"
        ? "The documents that are written in it keep their own copies."
        : `This cannot be undone.${rest}`;
    if (!(await confirmed(`Delete ${name}?`, text, "Delete"))) return;
    if (kind === "table") await tables.remove(dialect);
    else documents.delete(entry);
    if (id === documents.id) await openAnother();
    await render();
  };

  button("documents").onclick = async () => {
    search.value = "";
    await render();
    box.showModal();
    refresh();
  };
  search.oninput = render;
  store.on(["changed"], () => box.open && render());
}

/** @param {Entry} entry */
function previewOf({ preview }) {
  if (typeof preview === "string") return make("pre", { ariaHidden: "true" }, preview);
  const canvas = make("canvas", { width: preview.width, height: preview.height });
  contextOf(canvas).putImageData(preview, 0, 0);
  return canvas;
}
