// Where documents come from: New, the gallery, and files that are opened or dropped.

import * as api from "./api.js";
import { fromBase64 } from "./bytes.js";
import { button, dialog, element, find, input, make, select, toast } from "./dom.js";
import { notice } from "./notices.js";
import { optionFields } from "./options.js";
import { blankOf, resized } from "./pixels.js";
import { choicesOf, workOf } from "./work.js";

/** @import { Dialect, Example, Message, Opened, Setup, Source } from "./api.js" */
/** @import { Documents } from "./documents.js" */
/** @import { Offered, Tables } from "./tables.js" */
/** @import { Work } from "./work.js" */
/** @import { Workspace } from "./workspace.js" */

/** @typedef {{ name: string, bytes: Uint8Array }} Upload */
/** @typedef {{ dialect?: string, options?: Record<string, string> }} Reading */

/** What fits in a request, once it is in base 64. */
const MOST_FILE_BYTES = 23 << 20;
const NEW_PICTURE = { width: 14, height: 10 };
/** A packed pixel holds many commands, and needs room for their label. */
const NEW_PACKED_PICTURE = { width: 6, height: 4 };

/** @param {Message[]} messages */
export const reportOf = (messages) => messages.map(({ report }) => report).join("");

/** @param {Dialect} dialect */
const extensionOf = ({ medium, extensions }) =>
  `.${medium === "picture" ? "png" : (extensions[0] ?? "txt")}`;

/**
 * @param {Dialect} dialect
 * @param {() => unknown} onclick
 */
export function choice(dialect, onclick) {
  const { name, summary } = dialect;
  const badge = make("span", { className: "medium" }, extensionOf(dialect));
  return make(
    "button",
    { onclick, ariaLabel: name },
    badge,
    make("span", {}, name, make("small", {}, summary)),
  );
}

/**
 * Shows what `run` says of a file before it runs it.
 * @param {Message[]} messages
 */
export function tellOf(messages) {
  /** @param {Message["severity"]} wanted */
  const textOf = (wanted) =>
    messages
      .filter(({ severity }) => severity === wanted)
      .map(({ report, help }) => [report.split("\n")[0], ...help].join("; "))
      .join("\n");
  if (textOf("warning")) notice("opened", textOf("warning"));
  if (textOf("note")) toast(textOf("note"));
}

export class Opener {
  #workspace;
  #documents;
  #tables;
  #flags;

  /**
   * @param {{ workspace: Workspace, documents: Documents, tables: Tables }} parts
   * @param {() => Setup["choices"]} flags the machine that the command line wants new documents on
   */
  constructor({ workspace, documents, tables }, flags) {
    this.#workspace = workspace;
    this.#documents = documents;
    this.#tables = tables;
    this.#flags = flags;
    const { examples } = workspace.setup;

    button("new").onclick = () => this.#offerDialects();
    button("examples").onclick = () => dialog("gallery").showModal();
    element("gallery-list").append(...examples.map((example) => this.#card(example)));

    const picker = input("file");
    button("open").onclick = () => picker.click();
    picker.onchange = () => {
      void this.#receiveAll(picker.files);
      picker.value = "";
    };
    const hasFiles = (/** @type {DragEvent} */ event) =>
      event.dataTransfer?.types.includes("Files");
    addEventListener("dragover", (event) => {
      if (!hasFiles(event)) return;
      event.preventDefault();
      element("drop").hidden = false;
    });
    addEventListener(
      "dragleave",
      ({ relatedTarget }) => (element("drop").hidden ||= !relatedTarget),
    );
    addEventListener("drop", (event) => {
      if (!hasFiles(event)) return;
      event.preventDefault();
      element("drop").hidden = true;
      void this.#receiveAll(event.dataTransfer?.files);
    });
  }

  /** @param {Offered} dialect */
  async start(dialect) {
    const { name, table, medium } = dialect;
    const heading = { name: `program${extensionOf(dialect)}`, dialect: name, options: {}, table };
    if (medium === "text") {
      await this.#adopt({ ...heading, isPresumed: true, text: "" });
      return element("text").focus();
    }
    // Only the dialect knows which colour is blank.
    const speck = { ...heading, width: 1, height: 1, pixels: new Uint8Array(4) };
    const { palette, packing } = await api.analyse(speck);
    const { width, height } = packing ? NEW_PACKED_PICTURE : NEW_PICTURE;
    await this.#adopt(resized({ ...speck, height: 0 }, width, height, blankOf(palette)));
    element("stage").focus({ preventScroll: true });
  }

  /** @param {Example} example */
  openExample({ name, input, bytes }) {
    return this.open({ name, bytes: fromBase64(bytes) }, {}, { input });
  }

  /**
   * @param {Source} source
   * @param {Omit<Opened, "source">} opened
   * @param {Partial<Work>} rest
   */
  async #adopt(source, { choices, messages } = { choices: {}, messages: [] }, rest = {}) {
    await this.#documents.open(
      workOf(source, { ...rest, choices: choicesOf(choices, rest.choices ?? this.#flags()) }),
    );
    for (const open of document.querySelectorAll("dialog")) open.close();
    tellOf(messages);
  }

  /** @param {Example} example */
  #card(example) {
    const { name, title, dialect, excerpt, bytes } = example;
    const preview =
      excerpt === null
        ? make("img", { src: `data:image/png;base64,${bytes}`, alt: "" })
        : make("pre", { ariaHidden: "true" }, excerpt);
    const caption = [make("span", {}, title), make("small", {}, `${name} · ${dialect}`)];
    return make("button", { onclick: () => this.openExample(example) }, preview, ...caption);
  }

  async #offerDialects() {
    await this.#tables.refresh();
    const rows = [...this.#workspace.setup.dialects, ...this.#tables.dialects].map((dialect) => {
      const row = make(
        "div",
        {},
        choice(dialect, () => this.start(dialect)),
      );
      const onclick = async () => {
        row.previousElementSibling?.querySelector("button")?.focus();
        await this.#tables.remove(dialect.name);
        row.remove();
      };
      if ("table" in dialect)
        row.append(make("button", { onclick, ariaLabel: `Remove ${dialect.name}` }, "Remove"));
      return row;
    });
    element("starting-list").replaceChildren(...rows);
    dialog("starting").showModal();
  }

  /**
   * Takes any tables, and then the programs, which may be in their dialect.
   * @param {FileList | null | undefined} list
   */
  async #receiveAll(list) {
    const files = [...(list ?? [])];
    const isTable = (/** @type {File} */ { name }) => /\.toml$/i.test(name);
    for (const file of files.filter(isTable)) await this.#addTable(file);
    await this.#tables.refresh();
    // A refusal waits for the user, and the next file would close it.
    for (const file of files.filter((file) => !isTable(file)))
      if (!(await this.#receive(file))) break;
  }

  /** @param {File} file */
  async #addTable(file) {
    const table = { name: file.name, text: await file.slice(0, 1 << 20).text() };
    try {
      const [dialect, workspace] = [await this.#tables.add(table), this.#workspace];
      notice("table", `The dialect ${dialect.name} has been added.`, {
        "New program": () => this.start(dialect),
      });
      if (workspace.source.dialect === dialect.name) workspace.edit({ ...workspace.source, table });
    } catch (error) {
      notice("table", `The table was not added: ${api.messagesOf(error).at(-1)?.text}`);
    }
  }

  /** @param {File} file */
  async #receive(file) {
    if (file.size > MOST_FILE_BYTES) {
      return toast(
        `${file.name} is too large for the studio, which opens up to ${MOST_FILE_BYTES >> 20} MiB.`,
      );
    }
    return this.open({ name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) }, {});
  }

  /**
   * @param {Upload} file
   * @param {Reading} reading
   * @param {Partial<Work>} rest
   * @returns {Promise<boolean>} whether it was opened with no question
   */
  async open(file, reading, rest = {}) {
    const added = this.#tables.dialects;
    const refused = (/** @type {unknown} */ error) => ({
      source: null,
      choices: {},
      messages: api.messagesOf(error),
      isSound: false,
    });
    const opened = await api.open(file, reading, added).catch(refused);
    const { source, messages, isSound } = opened;
    if (source && isSound) return (await this.#adopt(source, opened, rest), true);

    element("refusal-report").textContent = reportOf(messages);
    button("mend").hidden = !source;
    button("mend").onclick = () => source && this.#adopt(source, opened, rest);
    const [dialects, chosen] = [
      [...this.#workspace.setup.dialects, ...added],
      select("retry-dialect"),
    ];
    let options = reading.options ?? {};
    chosen.replaceChildren(
      new Option("whatever is detected", ""),
      ...dialects.map(({ name }) => new Option(name)),
    );
    chosen.value = reading.dialect ?? "";
    // With no dialect chosen, the options on offer are those that the messages suggest.
    const offer = () => {
      const all = new Map(
        dialects.flatMap((it) => it.options.map((option) => [option.name, option])),
      );
      const isMentioned = (/** @type {string} */ name) =>
        name in options || messages.some((it) => it.options?.includes(name));
      const own = dialects.find(({ name }) => name === chosen.value)?.options;
      const offered = own ?? [...all.values()].filter(({ name }) => isMentioned(name));
      element("retry-options").replaceChildren(
        ...optionFields(offered, options, (values) => (options = values)),
      );
    };
    chosen.onchange = offer;
    offer();
    find("retry", HTMLFormElement).onsubmit = (event) => {
      event.preventDefault();
      void this.open(file, { dialect: chosen.value || undefined, options }, rest);
    };
    if (!dialog("refusal").open) dialog("refusal").showModal();
    return false;
  }
}
