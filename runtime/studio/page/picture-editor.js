// The pixel editor: its tools, its brush, and what each key and gesture does.

import { button, counted, css, element, hex, input, make, toast } from "./dom.js";
import { TOOLS, setUpGestures } from "./gestures.js";
import { padded, slotOf } from "./packing.js";
import { PictureView } from "./picture-view.js";
import {
  CLEAR,
  FACINGS,
  blankOf,
  colourAt,
  facingsAt,
  holds,
  lineOf,
  painted,
  pointOf,
  positionOf,
} from "./pixels.js";
import { setUpResizing } from "./resizing.js";
import { Typist } from "./typist.js";

/** @import { Colour, Swatch } from "./api.js" */
/** @import { Stroke, Tool } from "./gestures.js" */
/** @import { Palette } from "./palette.js" */
/** @import { Point } from "./pixels.js" */
/** @import { Runner } from "./runner.js" */
/** @import { Workspace } from "./workspace.js" */

const ARROWS = ["ArrowRight", "ArrowDown", "ArrowLeft", "ArrowUp"];
/** Where a finger is the pointer, the picture opens with the tool that a swipe cannot draw with. */
const isForFingers = () => matchMedia("(pointer: coarse), (max-width: 600px)").matches;

export class PictureEditor {
  /** @type {Tool} */
  #tool = "draw";
  #brush = blankOf([]);
  /** Whether the focus is where the Tab key put it, and so is meant to get Space and Enter. */
  #isTabbing = false;
  #stage = element("stage");
  #workspace;
  #runner;
  #palette;
  #view;
  #typist;

  /**
   * @param {Workspace} workspace
   * @param {Runner} runner
   * @param {Palette} palette
   */
  constructor(workspace, runner, palette) {
    this.#workspace = workspace;
    this.#runner = runner;
    this.#palette = palette;
    const view = (this.#view = new PictureView(workspace, runner));
    const typist = (this.#typist = new Typist(workspace, view, () => this.#showCursor()));

    for (const tool of TOOLS) button(`tool-${tool}`).onclick = () => this.#use(tool);
    button("zoom-in").onclick = () => view.viewport.zoomBy(1);
    button("zoom-out").onclick = () => view.viewport.zoomBy(-1);
    button("zoom-fit").onclick = () => view.viewport.fit();
    button("path").onclick = () => {
      button("path").ariaPressed = String((view.showsPath = !view.showsPath));
      view.redraw();
    };
    button("pad-erase").onclick = () => typist.backspace();
    button("pad-left").onclick = () => typist.move(FACINGS[2]);
    button("pad-right").onclick = () => typist.move(FACINGS[0]);
    input("colour").oninput = input("alpha").oninput = () => {
      const channel = (/** @type {number} */ at) =>
        parseInt(input("colour").value.slice(at, at + 2), 16);
      if (input("alpha").reportValidity())
        this.#dip([channel(1), channel(3), channel(5), Number(input("alpha").value)]);
    };
    setUpResizing(workspace, view);
    setUpGestures(this.#stage, view.viewport, {
      tool: () => this.#tool,
      hover: (cell) => this.#hover(cell),
      begin: (stroke) => this.#begin(stroke),
      extend: (stroke, cell) => this.#extend(stroke, cell),
      revoke: (stroke) => workspace.revoke(stroke),
    });
    document.addEventListener("keydown", (event) => this.#press(event));
    document.addEventListener("pointerdown", () => (this.#isTabbing = false));

    let isFresh = true;
    workspace.on(["opened"], () => (isFresh = true));
    workspace.on(["analysis"], () => {
      element("editor").classList.toggle("is-packed", workspace.packing !== null);
      if (!isFresh || !workspace.current) return;
      isFresh = false;
      this.#use(workspace.packing || isForFingers() ? "type" : "draw");
    });
    workspace.on(["source", "analysis"], () => this.#describe());
    runner.on(["snapshot", "activity", "heat"], () => this.#describe());
  }

  /**
   * A swatch is typed, or becomes the brush. In a packed picture only one with a colour can be that.
   * @param {Swatch} swatch
   */
  choose(swatch) {
    const { packing } = this.#workspace;
    if (packing && !swatch.label) return this.#use("erase");
    if (packing ? swatch.background : this.#tool !== "type")
      return this.#dip(swatch.background ?? CLEAR);
    this.#use("type");
    this.#typist.type(() => swatch);
  }

  /** Takes up a new palette's first colour, unless the brush's is still on offer. */
  paletteChanged() {
    const colours = this.#palette.swatches.flatMap(({ label, background }) =>
      label && background ? [background] : [],
    );
    const isOffered = colours.some((colour) => hex(colour) === hex(this.#brush));
    const isNew = !isOffered && this.#workspace.palette.length > 1;
    this.#dip((isNew && colours[0]) || this.#brush, this.#workspace.packing ? "type" : this.#tool);
  }

  /** @param {"undo" | "redo"} way */
  travel(way) {
    this.#typist.travel(way);
  }

  /** @param {number} position */
  show(position) {
    if (this.#view.picture) this.#typist.place(pointOf(this.#view.picture, position));
    this.#stage.focus();
  }

  async toggleBreakpoint(cell = this.#workspace.cursor?.cell) {
    const { picture } = this.#view;
    if (!picture || !cell) return toast("Point at a pixel first.");
    const [at, workspace] = [positionOf(picture, cell), this.#workspace];
    if (workspace.breakpoints.has(at) || (await workspace.settled())?.lengths[at])
      workspace.toggleBreakpoint(at);
    else toast("A breakpoint needs a command that takes a step, on the path.");
  }

  /** @param {Tool} tool */
  #use(tool) {
    element("editor").dataset.tool = this.#tool = tool;
    for (const other of TOOLS) button(`tool-${other}`).ariaPressed = String(other === tool);
    this.#palette.press(tool === "type" ? "" : hex(this.#brush));
    // The pad types at the cursor, so there must be one to see.
    if (tool === "type" && !this.#workspace.cursor?.isAnchored) this.#typist.place({ x: 0, y: 0 });
  }

  /**
   * @param {Colour} colour
   * @param {Tool} tool
   */
  #dip(colour, tool = "draw") {
    this.#brush = colour;
    input("colour").value = hex(colour).slice(0, 7);
    input("alpha").valueAsNumber = colour[3];
    this.#use(tool);
  }

  /** @param {Point | null} cell */
  #hover(cell) {
    const [workspace, { picture }] = [this.#workspace, this.#view];
    if (workspace.cursor?.isAnchored) return;
    workspace.cursor = cell && picture && holds(picture, cell) ? { cell, isAnchored: false } : null;
    this.#showCursor();
  }

  /** @param {Stroke} stroke */
  #begin(stroke) {
    const [{ tool, last: cell }, { picture }] = [stroke, this.#view];
    if (!picture) return;
    if (tool === "type") this.#typist.place(cell);
    else if (tool === "break" && holds(picture, cell)) void this.toggleBreakpoint(cell);
    this.#extend(stroke, cell);
  }

  /**
   * @param {Stroke} stroke
   * @param {Point} cell
   */
  #extend(stroke, cell) {
    const [workspace, { picture }, { tool, last }] = [this.#workspace, this.#view, stroke];
    if (!picture) return;
    stroke.last = cell;
    if (tool === "pick" && holds(picture, cell))
      this.#dip(colourAt(picture, positionOf(picture, cell)));
    if (tool !== "draw" && tool !== "erase") return;
    const [cells, { packing, palette }] = [lineOf(picture, last, cell), workspace];
    const result =
      tool === "erase" && packing
        ? padded(
            picture,
            packing,
            cells.map((it) => positionOf(picture, it)),
          )
        : painted(picture, cells, tool === "draw" ? this.#brush : blankOf(palette));
    if (result !== picture) workspace.edit(result, { gesture: stroke });
    // Drawing ends a run of typing, so the cursor follows the pointer again.
    workspace.cursor = null;
    this.#hover(cell);
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const [{ key }, workspace, typist] = [event, this.#workspace, this.#typist];
    this.#isTabbing ||= key === "Tab";
    if ((event.ctrlKey && !event.altKey) || event.metaKey || !this.#view.picture) return;
    if (!this.#isForPicture(event)) return;
    const facing = FACINGS[ARROWS.indexOf(key)];
    // Until the palette is known, any key but a letter may be a command.
    const isCommand =
      this.#palette.keys.has(key) || (!workspace.analysis && /^[^\p{L}]$/u.test(key));
    if (key === "Escape")
      return typist.inTurn(() => ((workspace.cursor = null), this.#showCursor()));
    if (facing) typist.move(facing);
    else if (key === " ") typist.skip();
    else if (key === "Backspace") typist.backspace();
    else if (key === "Delete") typist.delete();
    else if (key === "Enter") typist.inTurn((_, { cell }) => this.#stamp(cell));
    else if (isCommand) typist.type(() => this.#palette.keys.get(key));
    else return;
    event.preventDefault();
    this.#stage.focus({ preventScroll: true });
  }

  /**
   * A button that was clicked has the focus only by accident, so keys go past it to the picture.
   * @param {KeyboardEvent} event
   */
  #isForPicture({ target, key }) {
    if (target === this.#stage) return true;
    if (!(target instanceof Element) || document.querySelector("dialog[open]")) return false;
    const fields = "input:not([type=checkbox]), textarea, select, #output, #dump";
    return !target.closest(fields) && (!this.#isTabbing || this.#palette.keys.has(key));
  }

  /** @param {Point} cell */
  #stamp(cell) {
    const [workspace, { picture }] = [this.#workspace, this.#view];
    const result = picture && !workspace.packing && painted(picture, [cell], this.#brush);
    if (result && result !== picture) workspace.edit(result);
  }

  #showCursor() {
    this.#view.redraw();
    this.#describe();
  }

  /** Tells of the pixel under the cursor, or else of the one that runs next. */
  #describe() {
    const [view, workspace, { site, heat }] = [this.#view, this.#workspace, this.#runner];
    const { picture, analysis } = view;
    if (!picture) return;
    if (workspace.cursor && !holds(picture, workspace.cursor.cell)) workspace.cursor = null;
    const { cursor, packing } = workspace;
    const cell = cursor?.cell ?? pointOf(picture, site?.position ?? 0);
    const at = positionOf(picture, cell);
    const [colour, label] = [colourAt(picture, at), view.labelAt(picture, at)];
    const facings = facingsAt(picture, analysis?.path ?? new Uint32Array(), cell).map(
      ({ name }) => name,
    );
    const facing = (!cursor && site?.facing) || facings.join(" and ");
    const help = workspace.palette.find((swatch) => swatch.label === label)?.help ?? "";
    const sample = make("i");
    sample.style.background = css(colour);
    const caret = packing && cursor?.slot !== undefined ? cursor.slot - slotOf(packing, at) : null;
    const facts = [
      hex(colour),
      caret === null ? `${label} ${help}`.trim() : `${label.slice(0, caret)}│${label.slice(caret)}`,
      packing ? "" : facing ? `facing ${facing}` : "off the path",
      heat ? counted(heat.weights.get(at) ?? 0, "step") : "",
    ];
    const spans = facts.filter(Boolean).map((fact) => make("span", {}, fact));
    element("cursor").replaceChildren(
      make("span", {}, `Pixel ${cell.x},${cell.y}`),
      sample,
      ...spans,
    );
  }
}
