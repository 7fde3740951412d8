// The line that answers a program, and the box that holds an input beforehand.

import { button, counted, element, find, setHidden, setText } from "./dom.js";

/** @import { Runner } from "./runner.js" */
/** @import { Workspace } from "./workspace.js" */

/**
 * @param {Workspace} workspace
 * @param {Runner} runner
 */
export function setUpTerminal(workspace, runner) {
  const [feed, line] = ["input", "line"].map((id) => find(id, HTMLTextAreaElement));
  feed.oninput = () => workspace.configure({ input: feed.value });
  workspace.on(
    ["job", "opened"],
    () => feed.value !== workspace.job.input && (feed.value = workspace.job.input),
  );

  /** @param {string} ending With nothing typed and none, it is an end of input. */
  const send = (ending) => {
    if (runner.type(line.value + ending)) line.value = "";
    element("output").scrollTop = element("output").scrollHeight;
  };
  line.onkeydown = (event) => {
    const ends = event.ctrlKey && event.key === "d";
    if (!ends && (event.key !== "Enter" || event.ctrlKey || event.metaKey || event.isComposing))
      return;
    event.preventDefault();
    send(ends ? "" : "\n");
  };
  button("end-input").onclick = () => {
    if (line.value) send("");
    send("");
  };
  element("output").onkeydown = ({ key, ctrlKey, metaKey }) => {
    if (key.length === 1 && !ctrlKey && !metaKey) line.focus();
  };

  runner.on(["snapshot"], () => {
    if (!runner.current) return;
    const { output, shown, written, status } = runner.current;
    setHidden("prompt", !runner.isConversing, "output");
    setHidden("feed", runner.isConversing && !runner.isPreview, "line");
    element("prompt").classList.toggle("is-waiting", status === "waiting");
    const cut = shown > output.length ? `, the last ${output.length >> 10} KiB shown` : "";
    setText(element("written"), written ? counted(written, "byte") + cut : "");
  });
  let wasBusy = false;
  runner.on(["activity"], () => {
    if (wasBusy && runner.current?.status === "waiting") line.focus();
    wasBusy = runner.activity !== "idle";
  });
}
