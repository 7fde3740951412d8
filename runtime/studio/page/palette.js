// The dialect's palette: colours to draw with, or words to type.

import { dye, element, hex, make } from "./dom.js";
import { coloursOf } from "./pixels.js";

/** @import { Analysis, Swatch } from "./api.js" */
/** @import { Workspace } from "./workspace.js" */

/** With more words than this there is no room to explain each beside it. */
const MOST_EXPLAINED_WORDS = 12;
const MOST_FOUND_COLOURS = 40;

/**
 * For a dialect that offers no colours to draw with: those that the picture has.
 * @param {Analysis} analysis
 * @returns {Swatch[]}
 */
function found({ source, looks, numbers }) {
  if ("text" in source) return [];
  return coloursOf(source, MOST_FOUND_COLOURS).map(({ colour, position }) => {
    const { label } = looks[numbers[position]];
    return { label, help: hex(colour), foreground: null, background: colour, pointer: null };
  });
}

/**
 * @param {Analysis} analysis
 * @returns {Swatch[]}
 */
function swatchesOf(analysis) {
  const { palette, packing } = analysis;
  // No colour is one command of a packed picture, so those are words to type.
  const plain = { help: "", foreground: null, background: null, pointer: null };
  if (packing) return [...packing.words.map((label) => ({ label, ...plain })), ...palette];
  return palette.some(({ label }) => label) ? palette : [...palette, ...found(analysis)];
}

export class Palette {
  /** @type {Swatch[]} */
  swatches = [];
  /** @type {Map<string, Swatch>} Each swatch's key: its label if that is one, or else a digit. */
  keys = new Map();
  #box = element("palette");

  /**
   * @param {Workspace} workspace
   * @param {{ choose: (swatch: Swatch) => void, changed: () => void }} user
   */
  constructor(workspace, user) {
    workspace.on(["analysis"], () => {
      if (!workspace.current) return;
      const swatches = swatchesOf(workspace.current);
      if (JSON.stringify(swatches) === JSON.stringify(this.swatches)) return;
      this.swatches = swatches;
      this.#render(workspace.dialect.medium === "picture", user.choose);
      user.changed();
    });
  }

  /** @param {string} colour the one in use, as `hex` writes it */
  press(colour) {
    const used = this.swatches.findIndex(
      ({ background }) => background && hex(background) === colour,
    );
    [...this.#box.children].forEach(
      (button, index) => (button.ariaPressed = String(index === used)),
    );
  }

  /**
   * @param {boolean} isForPicture
   * @param {(swatch: Swatch) => void} choose
   */
  #render(isForPicture, choose) {
    const digits = [..."1234567890"].filter(
      (digit) => !this.swatches.some(({ label }) => label === digit),
    );
    this.keys.clear();
    const buttons = this.swatches.map((swatch) => {
      const { label, help } = swatch;
      const key =
        isForPicture && label ? (/^[!-~]$/.test(label) ? label : digits.shift()) : undefined;
      if (key) this.keys.set(key, swatch);
      const chip = dye(make("span", { className: "chip" }, label), swatch);
      chip.classList.toggle("is-long", isForPicture && label.length > 3);
      const properties = {
        ariaLabel: `${label} ${help}`.trim(),
        title: key ? `${help || label} (key ${key})` : help,
        className: isForPicture && !help ? "is-key" : "",
        onclick: () => choose(swatch),
      };
      return make("button", properties, chip, make("span", { className: "purpose" }, help));
    });
    this.#box.classList.toggle("is-crowded", buttons.length > MOST_EXPLAINED_WORDS);
    this.#box.replaceChildren(...buttons);
  }
}
