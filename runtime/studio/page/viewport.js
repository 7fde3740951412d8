// Which part of a picture is on the stage, and how large.

/** @import { Point } from "./pixels.js" */

// prettier-ignore
const ZOOMS = [1 / 16, 1 / 8, 1 / 4, 1 / 2, 1, 2, 3, 4, 6, 8, 11, 14, 17, 21, 26, 32, 40, 52, 68, 96];
const MOST_FITTED_ZOOM = 68;

export class Viewport {
  /** The size of a cell on the screen. */
  zoom = 1;
  /** Where the picture's top left corner is on the stage. */
  origin = { x: 0, y: 0 };
  /** Whether all of the picture is in view. */
  isWhole = true;
  /** Whether the zoom follows the size of the stage. */
  #isFitted = true;
  #stage;
  #changed;

  /**
   * @param {HTMLElement} stage
   * @param {() => void} changed
   */
  constructor(stage, changed) {
    this.#stage = stage;
    this.#changed = changed;
  }

  /** @param {Point} point of the window */
  onStage({ x, y }) {
    const { left, top } = this.#stage.getBoundingClientRect();
    return { x: x - left, y: y - top };
  }

  /** @param {Point} point of the window */
  cellUnder(point) {
    const [{ x, y }, { origin, zoom }] = [this.onStage(point), this];
    return { x: Math.floor((x - origin.x) / zoom), y: Math.floor((y - origin.y) / zoom) };
  }

  /** @param {Point} cell */
  centreOf({ x, y }) {
    return { x: this.origin.x + (x + 0.5) * this.zoom, y: this.origin.y + (y + 0.5) * this.zoom };
  }

  fit() {
    this.#isFitted = true;
    this.#changed();
  }

  /**
   * @param {1 | -1} way
   * @param {Point} about the point of the stage that stays put
   */
  zoomBy(way, about = { x: this.#stage.clientWidth / 2, y: this.#stage.clientHeight / 2 }) {
    const next =
      way > 0 ? ZOOMS.find((zoom) => zoom > this.zoom) : ZOOMS.findLast((zoom) => zoom < this.zoom);
    this.zoomTo(next ?? this.zoom, about);
  }

  /**
   * @param {number} wanted
   * @param {Point} about the point of the stage that stays put
   */
  zoomTo(wanted, about) {
    const zoom = Math.max(Math.min(ZOOMS[0], this.zoom), Math.min(wanted, Math.max(...ZOOMS)));
    const growth = zoom / this.zoom - 1;
    this.zoom = zoom;
    this.pan((this.origin.x - about.x) * growth, (this.origin.y - about.y) * growth);
  }

  /**
   * @param {number} across
   * @param {number} down
   */
  pan(across, down) {
    this.origin = { x: this.origin.x + across, y: this.origin.y + down };
    this.#isFitted = false;
    this.#changed();
  }

  /** @param {Point} cell which is brought into view */
  reveal(cell) {
    if (this.#isFitted) return;
    const [{ x, y }, half] = [this.centreOf(cell), this.zoom / 2];
    const shift = (/** @type {number} */ at, /** @type {number} */ room) =>
      at < half || at > room - half ? room / 2 - at : 0;
    this.pan(shift(x, this.#stage.clientWidth), shift(y, this.#stage.clientHeight));
  }

  /**
   * Centres a picture that has room, and keeps a larger one from being lost off the stage.
   * @param {{ width: number, height: number }} picture
   */
  settle({ width, height }) {
    const { clientWidth, clientHeight } = this.#stage;
    const margin = clientWidth < 500 ? 10 : 22;
    const [across, down] = [clientWidth - 2 * margin, clientHeight - 2 * margin];
    if (this.#isFitted) {
      const most = Math.min(across / width, down / height, MOST_FITTED_ZOOM);
      this.zoom = most >= 1 ? Math.floor(most) : Math.max(most, 0.01);
    }
    /** @type {(at: number, spare: number) => number} */
    const kept = (at, spare) =>
      margin + (spare >= 0 ? spare / 2 : Math.min(0, Math.max(spare, at - margin)));
    const spare = { x: across - width * this.zoom, y: down - height * this.zoom };
    this.isWhole = Math.min(spare.x, spare.y) > -1;
    this.origin = {
      x: Math.round(kept(this.origin.x, spare.x)),
      y: Math.round(kept(this.origin.y, spare.y)),
    };
  }
}
