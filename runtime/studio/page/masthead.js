// The head of the page: the document's name, dialect and machine, and the menu of a phone.

import { button, element, input, make, select } from "./dom.js";
import { CHOICES } from "./work.js";

/** @import { Choices } from "./api.js" */
/** @import { Tables } from "./tables.js" */
/** @import { Workspace } from "./workspace.js" */

/** @type {Record<keyof Choices, (word: string) => string>} */
const PHRASES = {
  cell: (bits) => `${bits}-bit cells`,
  eof: (word) => `end of input: ${word}`,
  tape: (cells) => `tape of ${cells}`,
  edge: (word) => `edge: ${word}`,
  overflow: (word) => `overflow: ${word}`,
  io: (word) => `${word} I/O`,
  crlf: () => "CR LF as LF",
  cells: (values) => `cells start as ${values.length > 20 ? `${values.slice(0, 20)}…` : values}`,
};

/**
 * @param {Workspace} workspace
 * @param {Tables} tables
 */
export function setUpMasthead(workspace, tables) {
  const [name, dialect] = [input("name"), select("dialect")];
  const offerDialects = () => {
    const own = workspace.dialect;
    const alike = [...workspace.setup.dialects, ...tables.dialects].filter(
      ({ medium }) => medium === own.medium,
    );
    const names = [...new Set([...alike, own].map(({ name }) => name))];
    if (names.join() !== [...dialect.options].map(({ value }) => value).join())
      dialect.replaceChildren(...names.map((name) => new Option(name)));
    dialect.value = own.name;
  };
  name.onchange = () => workspace.rename(name.value.trim() || "program");
  dialect.onfocus = offerDialects;
  dialect.onchange = () => {
    const table = tables.dialects.find(({ name }) => name === dialect.value)?.table;
    void workspace.choose({}, { dialect: dialect.value, options: {}, table, isPresumed: false });
  };
  workspace.on(["opened"], () => (name.value = workspace.source.name));
  workspace.on(["opened", "work"], () => {
    const { source, isEdited } = workspace;
    document.title = `${source.name} · brainprism studio`;
    element("edited").hidden = !isEdited;
    if (document.activeElement !== name) name.value = source.name;
    offerDialects();
  });
  workspace.on(["opened", "work", "analysis"], () => showMachine(workspace));
  button("machine").onclick = () => button("options").click();

  const menu = button("menu");
  menu.onclick = () => (menu.ariaExpanded = String(menu.ariaExpanded !== "true"));
  addEventListener("click", ({ target }) => {
    if (target instanceof Node && !menu.contains(target)) menu.ariaExpanded = "false";
  });
}

/**
 * Shows all in which the machine and the reading are not the usual ones.
 * @param {Workspace} workspace
 */
function showMachine({ settings: { choices, options }, analysis }) {
  // A choice that the dialect has no use for is not in force.
  if (!((analysis?.widths ?? -1) & Number(choices.cell))) choices.cell = "";
  if (analysis?.isGrid) choices.tape = choices.edge = "";
  const phrases = [
    ...CHOICES.filter((name) => choices[name]).map((name) => PHRASES[name](choices[name])),
    ...Object.entries(options).map((option) => option.join(" ").trim()),
  ];
  button("machine").hidden = phrases.length === 0;
  button("machine").replaceChildren(...phrases.map((phrase) => make("span", {}, phrase)));
}
