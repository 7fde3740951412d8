// Makes a link of the work, and opens one.

import * as api from "./api.js";
import { isStatic } from "./courier.js";
import { button, counted, dialog, element, input, setText, toast } from "./dom.js";
import { decode, encode, isLink } from "./link.js";
import { dismiss, notice } from "./notices.js";
import { choicesOf, pack, unpack, workOf } from "./work.js";

/** @import { Documents } from "./documents.js" */
/** @import { Workspace } from "./workspace.js" */

/** Some chat and mail programs cut a longer address. */
const SAFE_CHARACTERS = 2000;

/** @param {unknown} error */
const reasonOf = (error) => (error instanceof Error ? error.message : String(error));

/** @param {Workspace} workspace */
export function setUpSharing(workspace) {
  const [field, note] = [input("link"), element("link-note")];
  button("share").onclick = async () => {
    const { work } = workspace;
    const { table, ...source } = work.source;
    const shared = { source: pack(source), input: work.input, choices: work.choices, table };
    try {
      // The query is left out, since it may hold the server's secret.
      field.value = `${location.origin}${location.pathname}#${await encode(shared)}`;
      const { length } = field.value;
      const notes = [
        "The link itself holds the program, its options and the Input box.",
        length > SAFE_CHARACTERS
          ? `It has ${counted(length, "character")}, which some apps would cut.`
          : "",
        isStatic ? "" : "Its address is this machine's, but all from the # on suits any studio.",
      ];
      setText(note, notes.filter(Boolean).join(" "));
    } catch (error) {
      field.value = "";
      setText(note, `The program cannot be shared: ${reasonOf(error)}. Download it instead.`);
    }
    element("link-row").hidden = !field.value;
    setText(button("copy"), "Copy");
    dialog("sharing").showModal();
    field.select();
    field.scrollLeft = 0;
  };
  button("copy").onclick = async () => {
    field.select();
    // Only a secure page has a clipboard.
    const isCopied = await navigator.clipboard?.writeText(field.value).then(
      () => true,
      () => false,
    );
    setText(button("copy"), isCopied ? "Copied" : "Press Ctrl+C");
  };
}

/**
 * Opens the program that the page's own address holds, as its sender made it.
 * @param {Workspace} workspace
 * @param {Documents} documents
 * @returns {Promise<boolean>} whether there was one
 */
export async function openLink(workspace, documents) {
  const fragment = location.hash.slice(1);
  if (!isLink(fragment)) return false;
  try {
    const { source, input, choices, table } = await decode(fragment);
    const dialects = table ? [await api.table(table)] : workspace.setup.dialects;
    const dialect = dialects.find(({ name }) => name === source.dialect);
    if (dialect?.medium !== ("text" in source ? "text" : "picture"))
      throw new RangeError(`it is in “${source.dialect}”, which this studio does not have`);
    // A link may spell out the usual end of input.
    const eof = choices.eof === "zero" ? "" : choices.eof;
    const rest = { input, choices: choicesOf({ ...choices, eof }), isHeld: true };
    await documents.open(workOf({ ...unpack(source), table }, rest), "from a link");
    dismiss("link");
    toast("This program came in a link, so it waits for you to run it.");
    return true;
  } catch (error) {
    notice("link", `The link was not opened: ${reasonOf(error)}.`);
    return false;
  }
}
