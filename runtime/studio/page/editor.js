// What the two editors share: undo, the palette, messages and facts.

import { button, counted, element, make, setEnabled, setHidden, setText } from "./dom.js";
import { Palette } from "./palette.js";
import { PictureEditor } from "./picture-editor.js";
import { TextEditor } from "./text-editor.js";

/** @import { Message } from "./api.js" */
/** @import { Runner } from "./runner.js" */
/** @import { Workspace } from "./workspace.js" */

/**
 * @param {Workspace} workspace
 * @param {Runner} runner
 * @returns {(position: number) => void} what takes the editor to a position
 */
export function setUpEditor(workspace, runner) {
  // This comes first, since an editor can only measure itself once it is shown.
  workspace.on(["source"], () => {
    element("editor").dataset.medium = workspace.dialect.medium;
    setEnabled("undo", workspace.history.canUndo);
    setEnabled("redo", workspace.history.canRedo);
  });
  const active = () => ("text" in workspace.source ? texts : pictures);
  const palette = new Palette(workspace, {
    choose: (swatch) => active().choose(swatch),
    changed: () => active() === pictures && pictures.paletteChanged(),
  });
  /** @type {PictureEditor} */
  const pictures = new PictureEditor(workspace, runner, palette);
  /** @type {TextEditor} */
  const texts = new TextEditor(workspace, runner);

  button("undo").onclick = () => active().travel("undo");
  button("redo").onclick = () => active().travel("redo");
  button("breakpoint").onclick = () => active().toggleBreakpoint();
  button("clear-breakpoints").onclick = () => workspace.setBreakpoints([]);
  workspace.on(["source", "analysis", "breakpoints"], () => showFacts(workspace));

  let shown = "";
  const showMessages = () => {
    const { messages } = runner;
    // Between an edit and its answer the old messages stay, so that the editor does not jump.
    if (JSON.stringify(messages) === shown || !(workspace.current || workspace.trouble.length))
      return;
    shown = JSON.stringify(messages);
    element("messages").replaceChildren(
      ...messages.map((message) => row(message, (at) => active().show(at))),
    );
  };
  workspace.on(["analysis"], showMessages);
  runner.on(["snapshot", "activity"], showMessages);
  return (position) => {
    element("editor").scrollIntoView({ block: "nearest" });
    active().show(position);
  };
}

/** @param {Workspace} workspace */
function showFacts({ source, current, breakpoints }) {
  const size =
    "text" in source
      ? counted(source.text.split("\n").length, "line")
      : `${source.width} × ${source.height}`;
  setText(element("size"), size);
  if (current) setText(element("count"), current.isSound ? counted(current.count, "command") : "");
  setHidden("clear-breakpoints", breakpoints.size === 0, "text" in source ? "text" : "stage");
  setText(button("clear-breakpoints"), `Clear ${counted(breakpoints.size, "breakpoint")}`);
}

/**
 * @param {Message} message
 * @param {(position: number) => void} show
 */
function row({ severity, text, help, at, report }, show) {
  const heading = make("b", {}, `${severity}${at ? ` at ${at.name}` : ""}: `);
  const onclick = () => at && show(at.position);
  return make(
    "button",
    { className: severity, title: report, onclick },
    heading,
    text,
    " ",
    make("small", {}, help.join("; ")),
  );
}
