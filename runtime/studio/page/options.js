// The options of a run and of the dialect, and the theme.

import { button, dialog, element, input, make, select } from "./dom.js";
import { notice } from "./notices.js";
import { recall, remember } from "./preferences.js";
import { CHOICES, choicesOf, isEqual } from "./work.js";

/** @import { DialectOption } from "./api.js" */
/** @import { Workspace } from "./workspace.js" */

/**
 * A field for each of some options.
 * @param {DialectOption[]} options
 * @param {Record<string, string>} given
 * @param {(values: Record<string, string>) => void} changed
 */
export function optionFields(options, given, changed) {
  const values = { ...given };
  return options.map(({ name, help, kind, range, choices }) => {
    const box = make("input", {
      type: kind === "flag" ? "checkbox" : kind,
      checked: Object.hasOwn(values, name),
    });
    if (range) [box.min, box.max] = range.map(String);
    const words = choices?.map((word) => new Option(word));
    const field = words ? make("select", {}, new Option("The usual", ""), ...words) : box;
    field.value = Object.hasOwn(values, name) ? values[name] : "";
    field.onchange = () => {
      if (!field.reportValidity()) return;
      if (kind === "flag" ? box.checked : field.value) values[name] = field.value;
      else delete values[name];
      changed({ ...values });
    };
    const label = make("label", { className: "field" });
    label.append(make("span", {}, name, make("small", {}, help)), field);
    return label;
  });
}

/** @param {Workspace} workspace */
export function setUpOptions(workspace) {
  const length = input("tape-length");
  /** @param {string} name */
  const field = (name) =>
    name === "tape" ? length : name === "cells" ? input(name) : select(name);
  for (const name of CHOICES) {
    // Each field stands alone, so one that is not valid holds up no other.
    field(name).onchange = () => {
      const { value } = field(name);
      const word = name === "tape" && value ? String(length.valueAsNumber) : value;
      if (field(name).reportValidity()) void workspace.choose({ [name]: word });
    };
  }
  button("options").onclick = () => {
    const { settings, dialect, analysis } = workspace;
    for (const option of select("cell").options) {
      option.disabled = option.value !== "" && !((analysis?.widths ?? -1) & Number(option.value));
    }
    length.disabled = select("edge").disabled = analysis?.isGrid ?? false;
    for (const name of CHOICES) field(name).value = settings.choices[name].replace(/^zero$/, "");
    // The editor has one pixel for each cell, so the size of cells is no option here.
    const options = dialect.options.filter(({ name }) => name !== "codel");
    const fields = optionFields(options, settings.options, (values) => {
      void workspace.choose({}, { options: values });
    });
    element("dialect-options").replaceChildren(...fields);
    dialog("settings").showModal();
  };
}

/**
 * A kept document has its own machine, so the one of the command line is offered and not imposed.
 * @param {Workspace} workspace
 */
export function offerFlags(workspace) {
  const wanted = choicesOf(workspace.job, workspace.setup.choices);
  if (isEqual(wanted, choicesOf(workspace.job))) return;
  notice("opened", "This document has another machine than the command line asked for.", {
    "Use the command line's": () => workspace.configure(wanted),
  });
}

/** Follows the system, until the user picks the other theme. */
export function setUpTheme() {
  const [system, { dataset }] = [
    matchMedia("(prefers-color-scheme: dark)"),
    document.documentElement,
  ];
  const usual = () => (system.matches ? "dark" : "light");
  const follow = () => (dataset.theme = recall("theme") ?? usual());
  system.addEventListener("change", follow);
  follow();
  button("theme").onclick = () => {
    dataset.theme = dataset.theme === "dark" ? "light" : "dark";
    remember("theme", dataset.theme === usual() ? null : dataset.theme);
  };
}
