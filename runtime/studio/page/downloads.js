// The document as a file: as it stands, or converted to another dialect.

import * as api from "./api.js";
import { button, dialog, download, element, input, make } from "./dom.js";
import { notice } from "./notices.js";
import { choice, reportOf, tellOf } from "./opening.js";
import { choicesOf } from "./work.js";

/** @import { Opener } from "./opening.js" */
/** @import { Offered, Tables } from "./tables.js" */
/** @import { Workspace } from "./workspace.js" */

/**
 * @param {Workspace} workspace
 * @param {Tables} tables
 * @param {Opener} opener
 */
export function setUpDownloads(workspace, tables, opener) {
  /** @param {Offered} dialect */
  const save = async (dialect) => {
    const [{ work }, scale] = [workspace, input("scale")];
    if (!scale.reportValidity()) return;
    const file = await api.save(work, dialect, scale.valueAsNumber);
    const notes = file.messages.map(({ text }) => text);
    download(file.name, file.bytes);
    if (file.input) {
      const name = file.name.replace(/\.[^.]*$/, ".in");
      download(name, file.input);
      notes.push(
        `The input after the program is in ${name}, since ${dialect.name} cannot hold it.`,
      );
    }
    // The named file is no nearer to being saved.
    if (dialect.name === work.source.dialect && !work.file) workspace.markSaved(work);
    dialog("saving").close();
    if (notes.length > 0) notice("opened", notes.join("\n"));
  };

  /** @param {Offered} dialect */
  const edit = async (dialect) => {
    const { work } = workspace;
    const file = await api.save(work, dialect, 1);
    const input = file.input ? new TextDecoder().decode(file.input) : work.input;

    await opener.open(
      file,
      { dialect: dialect.name },
      { input, choices: choicesOf({ cells: work.choices.cells }) },
    );
    dialog("saving").close();
    tellOf(file.messages.filter(({ severity }) => severity === "warning"));
  };

  /** @param {unknown} error */
  const refuse = (error) => {
    element("saving-report").textContent = reportOf(api.messagesOf(error));
    element("saving-report").scrollIntoView({ block: "nearest" });
  };

  button("download").onclick = () => {
    const { dialect: own, setup } = workspace;
    const others = [...setup.dialects, ...tables.dialects].filter(
      ({ name, encodes }) => encodes && name !== own.name,
    );
    const rows = [own, ...others].map((dialect) => {
      const row = make(
        "div",
        {},
        choice(dialect, () => save(dialect).catch(refuse)),
      );
      const properties = {
        onclick: () => edit(dialect).catch(refuse),
        ariaLabel: `Convert and edit as ${dialect.name}`,
      };
      if (dialect !== own) row.append(make("button", properties, "Convert and edit"));
      return row;
    });
    element("saving-list").replaceChildren(...rows);
    element("saving-report").textContent = "";
    dialog("saving").showModal();
    rows[0].querySelector("button")?.focus();
  };
}
