// Small helpers for the page. Text only ever goes in as text nodes, never as markup.

import { legible } from "./contrast.js";

/** @import { Colour } from "./api.js" */

/**
 * The element with this id, which must be of this kind.
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function find(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${kind.name} #${id}`);
  return found;
}

/** @param {string} id */
export const element = (id) => find(id, HTMLElement);
/** @param {string} id */
export const button = (id) => find(id, HTMLButtonElement);
/** @param {string} id */
export const input = (id) => find(id, HTMLInputElement);
/** @param {string} id */
export const select = (id) => find(id, HTMLSelectElement);
/** @param {string} id */
export const dialog = (id) => find(id, HTMLDialogElement);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * Leaves an element alone if it has this text, which keeps a selection in it.
 * @param {Element} target
 * @param {string} text
 */
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/**
 * @param {HTMLElement} target
 * @param {Record<string, number>} pixels such as `left` and `width`
 */
export function position(target, pixels) {
  for (const [side, length] of Object.entries(pixels))
    target.style.setProperty(side, `${length}px`);
  return target;
}

/** @param {HTMLCanvasElement} canvas */
export function contextOf(canvas) {
  const context = canvas.getContext("2d");
  if (!context) throw new Error("this browser cannot draw");
  return context;
}

let toastTimer = 0;

/** @param {string} text */
export function toast(text) {
  const shown = Object.assign(element("toast"), { textContent: text, hidden: false });
  clearTimeout(toastTimer);
  toastTimer = window.setTimeout(() => (shown.hidden = true), 2500 + 40 * text.length);
}

/**
 * @param {number | bigint} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${Number(count) === 1 ? "" : "s"}`;
}

/** @param {Colour} colour */
export const css = ([red, green, blue, alpha]) => `rgb(${red} ${green} ${blue} / ${alpha / 255})`;

/** @param {Colour} colour */
export function hex(colour) {
  const digits = colour.map((channel) => channel.toString(16).padStart(2, "0"));
  return `#${digits.slice(0, colour[3] === 255 ? 3 : 4).join("")}`;
}

/**
 * Gives an element a dialect's own colours, as far as they can be read in each theme.
 * @param {HTMLElement} target
 * @param {{ foreground: Colour | null, background: Colour | null }} colours
 */
export function dye(target, colours) {
  const { foreground, background } = colours;
  if (!foreground && !background) return target;
  const [light, dark] = legible(colours);
  target.classList.add(background ? "has-paper" : "has-ink");
  for (const part of /** @type {const} */ (["ink", "paper"]))
    target.style.setProperty(
      `--own-${part}`,
      `light-dark(${css(light[part])}, ${css(dark[part])})`,
    );
  // The colour of the paper has a meaning, so one that has faded is shown as an underline too.
  if (background && light.isFaded) target.style.setProperty("--own-line", css(background));
  return target;
}

/**
 * The colour of a share of the greatest heat. It grows lighter too, so it needs no colour vision.
 * @param {number} share from 0 to 1
 * @returns {Colour}
 */
export function heatColour(share) {
  const stops = [
    [56, 40, 130],
    [168, 48, 130],
    [244, 112, 56],
    [255, 226, 96],
  ];
  const scaled = share * (stops.length - 1);
  const index = Math.min(Math.floor(scaled), stops.length - 2);
  const mix = (/** @type {number} */ channel) =>
    Math.round(
      stops[index][channel] +
        (scaled - index) * (stops[index + 1][channel] - stops[index][channel]),
    );
  return [mix(0), mix(1), mix(2), 255];
}

/**
 * Greys a button out, and lets it keep the focus, which `disabled` would take away.
 * @param {string} id
 * @param {unknown} isEnabled
 */
export function setEnabled(id, isEnabled) {
  button(id).ariaDisabled = isEnabled ? null : "true";
}

/**
 * Hides or shows an element. If the focus was in it, that goes to `heir`.
 * @param {string} id
 * @param {boolean} isHidden
 * @param {string} heir
 */
export function setHidden(id, isHidden, heir) {
  if (isHidden && element(id).contains(document.activeElement))
    element(heir).focus({ preventScroll: true });
  element(id).hidden = isHidden;
}

/**
 * @param {string} name
 * @param {Uint8Array<ArrayBuffer>} bytes
 */
export function download(name, bytes) {
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
