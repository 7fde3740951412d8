// The cursor of a picture, and the keys that type along the path of execution.

import { toast } from "./dom.js";
import { capacityOf, lengthOf, pixelOf, slotOf, spliced } from "./packing.js";
import {
  FACINGS,
  blankOf,
  cellBefore,
  facingsAt,
  holds,
  painted,
  pointOf,
  positionOf,
} from "./pixels.js";
import { isTurn, moved, roomFor } from "./typing.js";

/** @import { Packing, PictureSource, Swatch } from "./api.js" */
/** @import { PictureView } from "./picture-view.js" */
/** @import { Point } from "./pixels.js" */
/** @import { Workspace } from "./workspace.js" */

/**
 * @typedef {object} Cursor It never changes, so that the history can keep it.
 * @property {Point} cell
 * @property {boolean} isAnchored Whether it was put there, or only follows the mouse.
 * @property {number} [slot] The command that it is before, in a packed picture.
 * @property {Point} [facing] The way that the path arrives, if it came by typing.
 * @property {Point} [beyond] The cell outside the picture that the last typed command leads to.
 * @property {{ cells: Point[], from: Cursor }} [typed] What the last key drew, and where it began.
 */

export class Typist {
  /** Keys wait for each other, since each may turn the path that the next one follows. */
  #queue = Promise.resolve();
  #workspace;
  #view;
  #moved;

  /**
   * @param {Workspace} workspace
   * @param {PictureView} view
   * @param {() => void} moved is told of each move of the cursor
   */
  constructor(workspace, view, moved) {
    this.#workspace = workspace;
    this.#view = view;
    this.#moved = moved;
  }

  /**
   * Does something after the keys that came before it, unless another document is opened first.
   * @param {(picture: PictureSource, cursor: Cursor) => unknown} act
   */
  inTurn(act) {
    const [workspace, { history }] = [this.#workspace, this.#workspace];
    const turn = async () => {
      if (!workspace.analysis) await workspace.settled();
      const { picture } = this.#view;
      if (!picture || history !== workspace.history) return;
      const { cursor } = workspace;
      const isUsable = cursor?.isAnchored && "slot" in cursor === Boolean(workspace.packing);
      await act(picture, isUsable ? cursor : this.#at(picture, cursor?.cell ?? { x: 0, y: 0 }));
    };
    this.#queue = this.#queue.then(turn).catch(reportError);
  }

  /** @param {Point} cell */
  place(cell) {
    this.inTurn((picture) => holds(picture, cell) && this.#go(this.#at(picture, cell)));
  }

  /** @param {"undo" | "redo"} way */
  travel(way) {
    this.inTurn(() => (this.#workspace.travel(way), this.#go(this.#workspace.cursor)));
  }

  /** @param {Point} by */
  move(by) {
    this.inTurn((picture, { cell, slot }) => {
      const [{ packing }, next] = [this.#workspace, moved(cell, by)];
      if (packing && slot !== undefined && by.x) this.#go(atSlot(picture, packing, slot + by.x));
      else this.#go(this.#at(picture, holds(picture, next) ? next : cell));
    });
  }

  /** @param {() => Swatch | undefined} swatch which is looked up once the palette is known */
  type(swatch) {
    this.inTurn((picture, cursor) => {
      const [{ packing }, chosen] = [this.#workspace, swatch()];
      if (!chosen) return;
      if (!packing) return this.#draw(chosen, cursor);
      const values = [...chosen.label].map((word) => packing.words.indexOf(word));
      const added = packing.words.includes(chosen.label)
        ? [packing.words.indexOf(chosen.label)]
        : values;
      if (!added.includes(-1)) this.#splice(picture, packing, cursor, 0, added);
    });
  }

  /** Moves on along the path, and draws nothing. */
  skip() {
    this.inTurn((_, cursor) => this.#workspace.packing ?? this.#draw(null, cursor));
  }

  /** Erases what the last key drew, or else the pixel before the cursor on the path. */
  backspace() {
    this.inTurn(async (picture, cursor) => {
      const workspace = this.#workspace;
      if (workspace.packing) return this.#splice(picture, workspace.packing, cursor, -1, []);
      if (cursor.typed) return this.#erase(cursor.typed.cells, cursor, cursor.typed.from);
      const path = (await workspace.settled())?.path;
      const cell = path && cellBefore(picture, path, cursor.cell);
      if (cell) this.#erase([cell], cursor, { cell, isAnchored: true });
    });
  }

  delete() {
    this.inTurn((picture, cursor) => {
      const { packing } = this.#workspace;
      if (packing) this.#splice(picture, packing, cursor, 1, []);
      else this.#erase([cursor.cell], cursor, { cell: cursor.cell, isAnchored: true });
    });
  }

  /**
   * Padding runs as commands, so the cursor of a packed picture goes no further than the program.
   * @type {(picture: PictureSource, cell: Point) => Cursor}
   */
  #at(picture, cell) {
    const { packing } = this.#workspace;
    if (!packing) return { cell, isAnchored: true };
    const slot = slotOf(packing, positionOf(picture, cell));
    return atSlot(picture, packing, Math.min(slot, lengthOf(picture, packing)));
  }

  /**
   * @param {PictureSource} picture
   * @param {Packing} packing
   * @param {Cursor} cursor
   * @param {number} erased how many commands go: after the cursor, or if negative before it
   * @param {number[]} added
   */
  #splice(picture, packing, cursor, erased, added) {
    const slot = (cursor.slot ?? 0) + Math.min(erased, 0);
    if (slot < 0) return;
    const result = spliced(picture, packing, { slot, removed: Math.abs(erased), added });
    if (this.#edit(result, cursor)) this.#go(atSlot(result, packing, slot + added.length));
  }

  /** @type {(cells: Point[], from: Cursor, to: Cursor) => void} */
  #erase(cells, from, to) {
    const { picture } = this.#view;
    if (picture) this.#edit(painted(picture, cells, blankOf(this.#workspace.palette)), from);
    this.#go(to);
  }

  /**
   * Draws a command, or nothing, and moves on along the path.
   * @param {Swatch | null} swatch
   * @param {Cursor} from
   */
  async #draw(swatch, from) {
    const [workspace, view, { history }] = [this.#workspace, this.#view, this.#workspace];
    this.#go(from);
    let arrival = { cell: from.beyond ?? from.cell, facing: await this.#facingAt(from) };
    const old = view.picture;
    if (!old || history !== workspace.history) return;
    // Typing flows round the turns that are there, since to draw over one would cut the path.
    const isOnTurn = () =>
      holds(old, arrival.cell) && isTurn(view.labelAt(old, positionOf(old, arrival.cell)));
    for (let left = 16; left > 0 && from.typed && !isTurn(swatch?.label) && isOnTurn(); left--) {
      const facing = await this.#facingAt(arrival);
      arrival = { cell: moved(arrival.cell, facing), facing };
    }
    const { palette } = workspace;
    const room = roomFor(old, arrival, { label: swatch?.label, palette, blank: blankOf(palette) });
    if (!room) return toast("The path leaves the picture here. Move back, and draw a turn.");
    const { cell, turns } = room;
    const cells = swatch ? [cell] : [];
    const picture = painted(room.picture, cells, swatch?.background ?? blankOf(palette));
    if (view.picture !== old || !this.#edit(picture, from)) return;
    const facing = await this.#facingAt({
      cell,
      facing: turns.length ? undefined : arrival.facing,
    });
    if (view.picture !== picture) return;
    const [next, typed] = [moved(cell, facing), { cells: [...turns, ...cells], from }];
    const place = holds(picture, next) ? { cell: next } : { cell, beyond: next };
    this.#go({ ...place, facing, typed, isAnchored: true });
  }

  /**
   * The way that the path leaves a cell. Where it crosses itself, that is the way that it came.
   * @param {{ cell: Point, facing?: Point }} arrival
   */
  async #facingAt({ cell, facing }) {
    const [analysis, { picture }] = [await this.#workspace.settled(), this.#view];
    const facings = analysis && picture ? facingsAt(picture, analysis.path, cell) : [];
    return facings.find((it) => it === facing) ?? facings[0] ?? facing ?? FACINGS[0];
  }

  /**
   * @param {PictureSource} picture
   * @param {Cursor} from where undo is to put the cursor
   * @returns {boolean} whether the picture may be that large
   */
  #edit(picture, from) {
    const workspace = this.#workspace;
    if (picture.width * picture.height > workspace.setup.mostPixels)
      return (toast("The picture can grow no larger."), false);
    workspace.cursor = from;
    if (picture !== workspace.source) workspace.edit(picture);
    return true;
  }

  /** @param {Cursor | null} cursor */
  #go(cursor) {
    const { picture } = this.#view;
    this.#workspace.cursor = cursor;
    if (cursor && picture) this.#view.reveal(positionOf(picture, cursor.cell));
    this.#moved();
  }
}

/** @type {(picture: PictureSource, packing: Packing, slot: number) => Cursor} */
function atSlot(picture, packing, wanted) {
  const count = picture.width * picture.height;
  const slot = Math.max(0, Math.min(wanted, capacityOf(packing, count)));
  const cell = pointOf(picture, Math.min(pixelOf(packing, slot), count - 1));
  return { cell, slot, isAnchored: true };
}
