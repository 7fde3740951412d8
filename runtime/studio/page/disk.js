// The file that the command line named. Its document saves to it, and follows it as another editor
// changes it. When both have changed, both versions are kept.

import * as api from "./api.js";
import { button, toast } from "./dom.js";
import { confirmed, dismiss, notice } from "./notices.js";
import { tellOf } from "./opening.js";
import { choicesOf, isSameProgram, workOf } from "./work.js";

/** @import { OnDisk, Status } from "./api.js" */
/** @import { Documents } from "./documents.js" */
/** @import { Keeper } from "./keeper.js" */
/** @import { Work } from "./work.js" */
/** @import { Workspace } from "./workspace.js" */

const PERIOD_MILLISECONDS = 700;

export class Disk {
  /** Looks and saves take turns, so that a save is never taken for someone else's change. */
  #queue = Promise.resolve();
  /** The state of the file that the user was last told of. */
  #told = "";
  #status;
  #workspace;
  #keeper;
  #documents;

  /**
   * @param {{ workspace: Workspace, keeper: Keeper, documents: Documents }} parts
   * @param {Status | null} status nothing on a static site
   */
  constructor({ workspace, keeper, documents }, status) {
    this.#workspace = workspace;
    this.#keeper = keeper;
    this.#documents = documents;
    this.#status = status;
    workspace.on(["opened"], () => ((this.#told = ""), this.#showButton()));
    button("save").onclick = () =>
      this.isOpen ? this.#inTurn(() => this.#save()) : button("download").click();
  }

  get hasFile() {
    return Boolean(this.#status?.file);
  }

  /** Whether the open document is the named file's. */
  get isOpen() {
    const { file } = this.#workspace;
    return file !== null && file.path === this.#status?.file?.path;
  }

  /**
   * Opens the file's document: the one with changes that are not saved, if there is one.
   * @returns {Promise<boolean>} whether there was anything to open
   */
  async open() {
    const [disk, documents] = [await api.read(), this.#documents];
    const own = (await this.#keeper.entries()).filter(({ path }) => path && path === disk.path);
    const [work, kept] = [this.#workOf(disk), own.find((it) => it.isEdited) ?? own[0]];
    if (!(await documents.show(kept?.id)) && work) await documents.open(work);
    if (kept) this.#reconcile(disk, true);
    tellOf(disk.messages);
    return Boolean(kept ?? work);
  }

  /**
   * Watches the file, and the server, for as long as the page is open.
   * @param {() => Promise<unknown>} restarted
   */
  async follow(restarted) {
    while (this.#status) {
      await this.#inTurn(() => this.#look(restarted));
      await new Promise((resolve) => setTimeout(resolve, PERIOD_MILLISECONDS));
    }
  }

  /** @param {() => Promise<void>} work */
  #inTurn(work) {
    return (this.#queue = this.#queue.then(work).catch((error) => {
      notice("file", api.messagesOf(error)[0].text);
    }));
  }

  /** @param {() => Promise<unknown>} restarted */
  async #look(restarted) {
    const [old, { launch, file }] = [this.#status, (this.#status = await api.status())];
    if (launch !== old?.launch) {
      await restarted();
      this.#showButton();
      if (file && !this.isOpen)
        notice("file", `The studio was started on ${file.path ?? "standard input"}.`, {
          "Open it": () => this.open(),
        });
    }
    const link = this.#workspace.file;
    if (!link || !file?.stamp || !this.isOpen) return;
    const state = file.stamp + this.#flags;
    if (state === link.stamp + link.flags || state === this.#told) return;
    const disk = await api.read();
    if (this.isOpen) this.#reconcile(disk, false);
  }

  /** How the command line had the file read. */
  get #flags() {
    return JSON.stringify([this.#status?.file?.flags, this.#workspace.setup.choices]);
  }

  /** @param {OnDisk} disk */
  #workOf({ source, choices, path, stamp }) {
    const file = path === null ? null : { path, stamp, flags: this.#flags };
    const machine = choicesOf(choices, this.#workspace.setup.choices);
    return source && workOf(source, { choices: machine, file });
  }

  /**
   * Brings the open document in step with the file, unless that would replace an edit.
   * @param {OnDisk} disk
   * @param {boolean} isStarting
   */
  #reconcile(disk, isStarting) {
    const [workspace, work] = [this.#workspace, this.#workOf(disk)];
    const { file: link, isEdited } = workspace;
    this.#told = disk.stamp + this.#flags;
    if (!work || !link)
      return notice("file", `The file on disk cannot be opened: ${disk.messages.at(-1)?.text}`);
    const [{ name }, hasChanged] = [work.source, disk.stamp !== link.stamp];
    const load = { "Load it": () => this.#inTurn(() => this.#loadOverEdit()) };
    if (!isEdited && !hasChanged && link.flags === this.#flags) return;
    if (!isEdited || isSameProgram(work, workspace.work)) {
      if (hasChanged && !isSameProgram(work, workspace.work))
        toast(`${name} was loaded again, since it changed on disk.`);
      this.#load(work);
      tellOf(disk.messages);
    } else if (hasChanged && disk.stamp !== link.declined) {
      const decline = () => {
        this.#documents.setAside(work, "as it was on disk");
        workspace.link({ ...link, declined: disk.stamp ?? undefined });
      };
      const text = `${name} has changed on disk, and you have edited it here. The version that you do not take stays under Documents.`;
      notice("file", text, { ...load, "Keep mine": decline });
    } else if (isStarting || link.flags !== this.#flags) {
      notice("file", `This is your unsaved edit of ${name}, and not the file on disk.`, load);
    }
  }

  /** @param {Work} work */
  #load(work) {
    dismiss("file");
    this.#workspace.reload(work);
  }

  async #loadOverEdit() {
    const [disk, workspace] = [await api.read(), this.#workspace];
    const work = this.#workOf(disk);
    if (!this.isOpen) return;
    if (!work) throw new api.Refusal(disk.messages);
    if (workspace.isEdited) this.#documents.setAside(workspace.work, "your edit, not saved");
    this.#load(work);
    tellOf(disk.messages);
  }

  async #save() {
    const [workspace, { id }] = [this.#workspace, this.#documents];
    const { work } = workspace;
    if (!work.file) return;
    const { path } = work.file;
    const order = { path, replaces: work.file.stamp, reforms: false };
    try {
      for (;;) {
        const result = await api.write(work, order);
        if (result.outcome === "saved") {
          const saved = { ...work, file: { path, stamp: result.stamp, flags: this.#flags } };
          if (id === this.#documents.id) this.#take(saved, result.text);
          dismiss("file");
          return toast([`Saved ${path}.`, ...result.messages.map(({ text }) => text)].join("\n"));
        }
        if (result.outcome === "reforms") {
          const text = `The studio cannot write ${path} just as it is now: ${result.loss}.`;
          if (!(await confirmed("Save it in another form?", text, "Save anyway"))) return;
          order.reforms = true;
          continue;
        }
        const disk = await api.read();
        const theirs = this.#workOf(disk);
        const text = theirs
          ? `Something else has changed ${path}. The version that you do not take stays under Documents.`
          : `Something else has changed ${path}, which is now no program. To overwrite it loses what it holds.`;
        const answer = await confirmed(
          "The file has changed on disk",
          text,
          "Load it",
          "Overwrite",
        );
        if (answer !== "Overwrite") return answer && (await this.#loadOverEdit());
        if (theirs && disk.stamp !== work.file.declined)
          this.#documents.setAside(theirs, "as it was on disk");
        order.replaces = disk.stamp;
      }
    } catch (error) {
      notice("file", `The file was not saved: ${api.messagesOf(error).at(-1)?.text}.`, {
        "Download it": () => button("download").click(),
      });
    }
  }

  /**
   * A text may have been given a first line for its machine, which the document then has too.
   * @param {Work} saved
   * @param {string | null} text
   */
  #take(saved, text) {
    const [workspace, { source }] = [this.#workspace, saved];
    const isRewritten = text !== null && "text" in source && text !== source.text;
    if (!isRewritten || !isSameProgram(saved, workspace.work)) return workspace.markSaved(saved);
    workspace.reload({ ...saved, source: { ...source, options: {}, text }, choices: choicesOf() });
  }

  #showButton() {
    button("save").hidden = !this.isOpen;
  }
}
