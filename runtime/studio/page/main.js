// The studio. A `Workspace` holds the document and a `Runner` its run; all the rest are their views.

import * as api from "./api.js";
import { toast } from "./dom.js";
import { setUpEditor } from "./editor.js";
import { Files } from "./files.js";
import { setUpMachine } from "./machine.js";
import { setUpOptions, setUpTheme } from "./options.js";
import { Runner } from "./runner.js";
import { setUpShortcuts } from "./shortcuts.js";
import { keepDraft } from "./storage.js";
import { setUpTransport } from "./transport.js";
import { Workspace } from "./workspace.js";

addEventListener("unhandledrejection", ({ reason }) => toast(api.messagesOf(reason)[0].text));
setUpTheme();

const setup = await api.setup();
const workspace = new Workspace(setup);
const runner = new Runner(workspace);
setUpShortcuts(runner);
setUpEditor(workspace, runner);
setUpTransport(workspace, runner);
setUpMachine(workspace, runner);
setUpOptions(workspace);
const files = new Files(workspace);

// The named file goes in first, so that undo leads back to it from a draft.
if (setup.file) workspace.open(api.unpack(setup.file));
if (!keepDraft(workspace) && !setup.file) {
  await (setup.examples[0] ? files.openExample(setup.examples[0]) : files.start(setup.dialects[0]));
}
