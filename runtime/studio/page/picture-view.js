// Draws a picture, with its commands, path, heat and marks. Only the cells in view are visited.

import { inkOn } from "./contrast.js";
import { button, contextOf, css, element, find, heatColour, position } from "./dom.js";
import { labelOf, slotOf } from "./packing.js";
import { FACINGS, colourAt, isSame, legsOf, pointOf, positionOf } from "./pixels.js";
import { Viewport } from "./viewport.js";

/** @import { Colour, PictureSource, Site } from "./api.js" */
/** @import { Point } from "./pixels.js" */
/** @import { Runner } from "./runner.js" */
/** @import { Workspace } from "./workspace.js" */

/** @typedef {{ left: number, top: number, right: number, bottom: number }} View The cells in view. */

/** The least size of a cell, in pixels of the screen, that has room for a label. */
const LEGIBLE = 14;
const MONO = 'ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace';

/**
 * How a label is set in a cell: in one row or two, of so many characters of this size.
 * @param {string} label
 * @param {number} zoom
 */
function lettering(label, zoom) {
  const columns = label.length > 3 ? Math.ceil(label.length / 2) : label.length;
  return { columns, size: zoom * Math.min(zoom < 24 ? 0.75 : 0.56, 1.25 / columns) };
}

export class PictureView {
  showsPath = true;
  viewport = new Viewport(element("stage"), () => this.redraw());

  #workspace;
  #runner;
  #stage = element("stage");
  #context = contextOf(find("picture", HTMLCanvasElement));
  #bitmap = contextOf(document.createElement("canvas"));
  /** @type {unknown[]} What the bitmap was made from. */
  #bitmapKey = [];
  #isDue = false;

  /**
   * @param {Workspace} workspace
   * @param {Runner} runner
   */
  constructor(workspace, runner) {
    this.#workspace = workspace;
    this.#runner = runner;
    workspace.on(["opened"], () => this.viewport.fit());
    workspace.on(["source", "analysis", "breakpoints"], () => this.redraw());
    // With live runs off, each edit comes back to step 0, which must not take the view with it.
    runner.on(["snapshot", "activity"], () => {
      if (runner.site && runner.current?.steps) this.reveal(runner.site.position);
    });
    runner.on(["snapshot", "activity", "heat"], () => this.redraw());
    new ResizeObserver(() => this.#draw()).observe(this.#stage);
  }

  /** The document, if it is a picture. */
  get picture() {
    const { source } = this.#workspace;
    return "text" in source ? null : source;
  }

  /** The analysis, if its positions are still the picture's. */
  get analysis() {
    const [{ analysis }, { picture }] = [this.#workspace, this];
    const old = analysis?.source;
    return old && "width" in old && old.width === picture?.width && old.height === picture.height
      ? analysis
      : null;
  }

  /**
   * What a pixel means. One that was only just drawn is known by its colour.
   * @param {PictureSource} picture
   * @param {number} at
   */
  labelAt(picture, at) {
    const [{ analysis }, { packing }, colour] = [this, this.#workspace, colourAt(picture, at)];
    if (packing) return labelOf(picture, packing, at);
    if (analysis && "pixels" in analysis.source && isSame(colourAt(analysis.source, at), colour)) {
      return analysis.looks[analysis.numbers[at]].label;
    }
    return (
      this.#workspace.palette.find(({ background }) => background && isSame(background, colour))
        ?.label ?? ""
    );
  }

  /**
   * Brings a pixel into view.
   * @param {number} at
   */
  reveal(at) {
    if (this.picture) this.viewport.reveal(pointOf(this.picture, at));
  }

  redraw() {
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame(() => {
      this.#isDue = false;
      this.#draw();
    });
  }

  /** @param {PictureSource} picture */
  #settle(picture) {
    this.viewport.settle(picture);
    const { origin, zoom } = this.viewport;
    const [width, height] = [picture.width * zoom, picture.height * zoom];
    position(element("frame"), { left: origin.x, top: origin.y, width, height });
    button("zoom-fit").textContent = `${Number(zoom.toPrecision(2))}×`;
  }

  #draw() {
    const [{ picture }, context, { clientWidth, clientHeight }] = [
      this,
      this.#context,
      this.#stage,
    ];
    if (!picture || clientWidth === 0) return;
    this.#settle(picture);
    context.canvas.width = Math.round(clientWidth * devicePixelRatio);
    context.canvas.height = Math.round(clientHeight * devicePixelRatio);
    context.scale(devicePixelRatio, devicePixelRatio);
    const { origin, zoom } = this.viewport;
    const view = {
      left: Math.max(0, Math.floor(-origin.x / zoom)),
      top: Math.max(0, Math.floor(-origin.y / zoom)),
      right: Math.min(picture.width, Math.ceil((clientWidth - origin.x) / zoom)),
      bottom: Math.min(picture.height, Math.ceil((clientHeight - origin.y) / zoom)),
    };
    const { line, jumps, arrows } = this.#trace(picture, view);
    context.lineCap = context.lineJoin = "round";
    if (zoom < LEGIBLE) {
      context.imageSmoothingEnabled = zoom < 1;
      context.drawImage(
        this.#paintBitmap(picture),
        origin.x,
        origin.y,
        picture.width * zoom,
        picture.height * zoom,
      );
      Object.assign(context, { strokeStyle: "#fffa", lineWidth: Math.min(1.5, zoom / 4) }).stroke(
        line,
      );
    } else {
      // The path runs over the blank tiles and under the others, where it would strike out a label.
      this.#drawTiles(picture, view, false);
      Object.assign(context, { strokeStyle: "#fff4", lineWidth: 1 }).stroke(jumps);
      Object.assign(context, { strokeStyle: "#fff", lineWidth: Math.max(2, zoom / 12) }).stroke(
        line,
      );
      this.#drawTiles(picture, view, true);
      Object.assign(context, { strokeStyle: "#1d2030", lineWidth: 2.5 }).stroke(arrows);
      Object.assign(context, { fillStyle: "#fff" }).fill(arrows);
    }
    this.#drawMarks(picture);
  }

  /**
   * The colour that a pixel is shown in: its own, or its heat.
   * @param {PictureSource} picture
   * @param {number} at
   * @returns {Colour}
   */
  #shade(picture, at) {
    const { heat } = this.#runner;
    if (!heat?.weights.size) return colourAt(picture, at);
    const weight = heat.weights.get(at);
    if (weight) return heatColour(Math.log(weight) / Math.log(Math.max(heat.most, 2)));
    const grey = 16 + Math.max(...colourAt(picture, at).slice(0, 3)) / 8;
    return [grey, grey, grey + 8, 255];
  }

  /** @param {PictureSource} picture */
  #paintBitmap(picture) {
    const [{ heat }, { canvas }] = [this.#runner, this.#bitmap];
    if (this.#bitmapKey[0] === picture && this.#bitmapKey[1] === heat) return canvas;
    const pixels = new Uint8ClampedArray(picture.pixels);
    for (let at = 0; heat && at < pixels.length / 4; at++)
      pixels.set(this.#shade(picture, at), 4 * at);
    Object.assign(canvas, { width: picture.width, height: picture.height });
    this.#bitmap.putImageData(new ImageData(pixels, picture.width), 0, 0);
    this.#bitmapKey = [picture, heat];
    return canvas;
  }

  /**
   * The shapes of the part of the path that is in view.
   * @param {PictureSource} picture
   * @param {View} view
   */
  #trace(picture, { left, top, right, bottom }) {
    const [line, jumps, arrows] = [new Path2D(), new Path2D(), new Path2D()];
    const [{ zoom }, { analysis }] = [this.viewport, this];
    const legs = analysis && this.showsPath && zoom >= 2 ? legsOf(picture, analysis.path) : [];
    for (const { from, to, facing, length, isStraight } of legs) {
      if (Math.max(from.x, to.x) < left || Math.min(from.x, to.x) >= right) continue;
      if (Math.max(from.y, to.y) < top || Math.min(from.y, to.y) >= bottom) continue;
      const [start, end, drawn] = [
        this.viewport.centreOf(from),
        this.viewport.centreOf(to),
        isStraight ? line : jumps,
      ];
      drawn.moveTo(start.x, start.y);
      drawn.lineTo(end.x, end.y);
      // An arrowhead on every fourth border that the leg crosses.
      const [across, down] = [facing.x * zoom * 0.12, facing.y * zoom * 0.12];
      for (let step = 0.5; isStraight && zoom >= LEGIBLE && step < length; step += 4) {
        const { x, y } = this.viewport.centreOf({
          x: from.x + step * facing.x,
          y: from.y + step * facing.y,
        });
        arrows.moveTo(x + across, y + down);
        arrows.lineTo(x - 0.8 * across - down, y - 0.8 * down - across);
        arrows.lineTo(x - 0.8 * across + down, y - 0.8 * down + across);
        arrows.lineTo(x + across, y + down);
      }
    }
    return { line, jumps, arrows };
  }

  /**
   * Draws the cells that have a label, or those that have none.
   * @param {PictureSource} picture
   * @param {View} view
   * @param {boolean} labelled
   */
  #drawTiles(picture, { left, top, right, bottom }, labelled) {
    const [context, { zoom }] = [this.#context, this.viewport];
    const half = zoom / 2 - Math.round(zoom * 0.07);
    Object.assign(context, { textAlign: "center", textBaseline: "middle" });
    let fontSize = 0;
    for (let y = top; y < bottom; y++) {
      for (let x = left; x < right; x++) {
        const at = y * picture.width + x;
        const label = this.labelAt(picture, at);
        if (Boolean(label) !== labelled) continue;
        const [centre, [red, green, blue]] = [
          this.viewport.centreOf({ x, y }),
          this.#shade(picture, at),
        ];
        // Alpha is left out, or a pixel could not be seen at all.
        context.fillStyle = css([red, green, blue, 255]);
        context.beginPath();
        context.roundRect(centre.x - half, centre.y - half, 2 * half, 2 * half, zoom / 7);
        context.fill();

        const { columns, size } = lettering(label, zoom);
        if (!label || size < 7) continue;
        if (size !== fontSize) context.font = `700 ${(fontSize = size)}px ${MONO}`;
        context.fillStyle = css(inkOn([red, green, blue, 255]));
        const rows = [label.slice(0, columns), label.slice(columns)].filter(Boolean);
        rows.forEach((row, index) =>
          context.fillText(row, centre.x, centre.y + size * (index - rows.length / 2 + 0.55)),
        );
      }
    }
  }

  /** @param {PictureSource} picture */
  #drawMarks(picture) {
    const [context, workspace, runner] = [this.#context, this.#workspace, this.#runner];
    const half = Math.max(this.viewport.zoom / 2, 5);
    /** @type {(cell: Point, colours: string[], width: number) => void} */
    const ring = (cell, [outer, inner], width) => {
      const { x, y } = this.viewport.centreOf(cell);
      context.beginPath();
      context.roundRect(x - half, y - half, 2 * half, 2 * half, half / 4);
      Object.assign(context, { strokeStyle: outer, lineWidth: width + 3 }).stroke();
      Object.assign(context, { strokeStyle: inner, lineWidth: width }).stroke();
    };
    const { cursor } = workspace;
    if (cursor) ring(cursor.cell, ["#0009", "#fff"], cursor.isAnchored ? 3 : 1.5);
    this.#drawCaret(picture);
    for (const { at, severity } of runner.messages) {
      if (!at) continue;
      context.setLineDash([5, 6]);
      ring(
        pointOf(picture, at.position),
        ["#fff", severity === "error" ? "#e0143c" : "#c77800"],
        3.5,
      );
      context.setLineDash([]);
    }
    if (runner.site) {
      ring(pointOf(picture, runner.site.position), ["#fff", "#5a45e8"], 4);
      this.#drawFacing(picture, runner.site, half);
    }
    for (const at of workspace.breakpoints) {
      const { x, y } = this.viewport.centreOf(pointOf(picture, at));
      context.beginPath();
      context.arc(x - half * 0.72, y - half * 0.72, Math.max(3.5, half * 0.26), 0, 2 * Math.PI);
      Object.assign(context, { fillStyle: "#e0143c", strokeStyle: "#fff", lineWidth: 2 }).fill();
      context.stroke();
    }
  }

  /**
   * Marks where the cursor is among the commands of a packed pixel.
   * @param {PictureSource} picture
   */
  #drawCaret(picture) {
    const [context, { cursor, packing }] = [this.#context, this.#workspace];
    if (!packing || cursor?.slot === undefined) return;
    const at = positionOf(picture, cursor.cell);
    const [label, index] = [this.labelAt(picture, at), cursor.slot - slotOf(packing, at)];
    const { columns, size } = lettering(label, this.viewport.zoom);
    const row = index < columns ? 0 : 1;
    const length = row ? label.length - columns : columns;
    const { x, y } = this.viewport.centreOf(cursor.cell);
    context.fillStyle = "#ffb000";
    context.fillRect(
      x + (index - row * columns - length / 2) * size * 0.6 - 1,
      y + (row - 1) * size,
      2,
      size,
    );
  }

  /**
   * @param {PictureSource} picture
   * @param {Site} site
   * @param {number} half of the ring's side
   */
  #drawFacing(picture, site, half) {
    const context = this.#context;
    const { x, y } = this.viewport.centreOf(pointOf(picture, site.position));
    const size = Math.max(5, half * 0.4);
    context.save();
    context.translate(x, y);
    context.rotate((FACINGS.findIndex(({ name }) => name === site.facing) * Math.PI) / 2);
    const arrow = new Path2D(`M${half} ${-size}l${size * 1.3} ${size}L${half} ${size}`);
    Object.assign(context, { strokeStyle: "#fff", lineWidth: 3 }).stroke(arrow);
    Object.assign(context, { fillStyle: "#5a45e8" }).fill(arrow);
    context.restore();
  }
}
