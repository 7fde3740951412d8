// The program's output, as a terminal would show it.

import { button, element, make, setText } from "./dom.js";
import { PLAIN, Screen } from "./screen.js";

/** @import { Runner } from "./runner.js" */
/** @import { Style } from "./screen.js" */
/** @import { Workspace } from "./workspace.js" */

/** A line this long is no row of a drawing, unless others are about as long. */
const LONG_LINE = 200;
/** A drawing shrinks to fit its pane down to this size of type, and then scrolls. */
const LEAST_PIXELS = { alone: 4, inConversation: 10 };
/** How wide a character is for its size, at most, in the usual fixed fonts. */
const ADVANCE = 0.61;
/** Text before the last so many changes of style is shown plain, so that the page keeps up. */
const MOST_SPANS = 5000;
/** Of a flood only this much is shown, until it has rested for this long. Stop must not wait on it. */
const HURRIED_BYTES = 4000;
const SETTLING_MILLISECONDS = 400;

/**
 * Each snapshot has only the end of the output, so a screen that is kept remembers more.
 * @param {Workspace} workspace
 * @param {Runner} runner
 */
export function setUpOutput(workspace, runner) {
  const pane = element("output");
  let [screen, last] = [new Screen(), { job: workspace.job, shown: 0, taken: 0 }];
  let [isPartial, timer, isAtEnd] = [false, 0, true];
  /** @type {Tail} */
  let tail = { unfinished: "", unread: [] };
  /** @type {boolean | null} The user's choice for this document, if there is one. */
  let wraps = null;
  /** @param {boolean} isHurried */
  const follow = (isHurried) => {
    clearTimeout(timer);
    if (!runner.current) return;
    const [{ output, shown }, taken] = [runner.current, Number(runner.current.taken)];
    const [added, most] = [shown - last.shown, isHurried ? HURRIED_BYTES : Infinity];
    const goesOn =
      last.job === workspace.job &&
      taken >= last.taken &&
      added >= 0 &&
      added <= Math.min(output.length, most) &&
      (isHurried || !isPartial);
    const length = goesOn ? added : Math.min(output.length, most);
    if (!goesOn) [screen, isPartial] = [new Screen(), length < output.length];
    screen.write(output.subarray(output.length - length));
    last = { job: workspace.job, shown, taken };
    const [before, isResting] = [JSON.stringify(tail), runner.current.status !== "running"];
    // Bytes that may yet become a character or a code are shown once no more are coming.
    tail = { unfinished: isResting ? screen.unfinished : "", unread: runner.unread };
    if (!goesOn || added > 0 || before !== JSON.stringify(tail)) draw(most);
    if (isHurried && shown > most)
      timer = setTimeout(() => (follow(false), draw(Infinity)), SETTLING_MILLISECONDS);
  };
  /** @param {number} most */
  const draw = (most) => {
    const lines = show(screen, tail, isAtEnd ? most : Infinity);
    layOut(lines, wraps ?? !(screen.isDrawn || isDrawing(lines)), last.taken > 0);
    if (isAtEnd) pane.scrollTop = pane.scrollHeight;
  };
  workspace.on(["opened"], () => (wraps = null));
  button("wrap").onclick = () => ((wraps = button("wrap").ariaPressed !== "true"), draw(Infinity));
  pane.onscroll = () => (isAtEnd = pane.scrollHeight - pane.scrollTop - pane.clientHeight < 24);
  runner.on(["snapshot"], () => follow(runner.current?.status === "running"));
  new ResizeObserver(() => draw(Infinity)).observe(pane);
}

/** @param {number | string | undefined} colour */
function cssOf(colour) {
  if (typeof colour !== "number") return colour;
  if (colour < 16) return `var(--ansi-${colour % 8})`;
  const level = (/** @type {number} */ unit) =>
    [0, 95, 135, 175, 215, 255][Math.floor((colour - 16) / unit) % 6];
  const channels = [36, 6, 1].map((unit) => (colour < 232 ? level(unit) : 10 * colour - 2312));
  return `rgb(${channels.join(" ")})`;
}

/**
 * @param {string} text
 * @param {Style} style
 */
function styled(text, style) {
  if (style === PLAIN) return text;
  const [span, ink, paper] = [make("span", {}, text), cssOf(style.ink), cssOf(style.paper)];
  Object.assign(span.style, {
    color: style.inverse ? (paper ?? "var(--well)") : (ink ?? ""),
    backgroundColor: style.inverse ? (ink ?? "var(--ink)") : (paper ?? ""),
    fontWeight: style.bold ? "700" : "",
    fontStyle: style.italic ? "italic" : "",
    textDecoration: style.underline ? "underline" : "",
    opacity: style.faint ? "0.7" : "",
  });
  return span;
}

/** @typedef {{ unfinished: string, unread: string[] }} Tail What comes after the screen's text. */

/**
 * @param {Screen} screen
 * @param {Tail} tail
 * @param {number} most about how many characters to show, from the end
 * @returns {string[]} the lines that are shown
 */
function show({ lines: all }, { unfinished, unread }, most) {
  let count = 0;
  const first = all.findLastIndex(({ characters }) => (count += characters.length + 1) > most);
  const lines = all.slice(Math.max(first, 0));
  const [pane, runs] = [element("output"), [{ text: "", style: PLAIN }]];
  /** @type {(text: string, style: Style) => unknown} */
  const add = (text, style) => {
    const last = runs[runs.length - 1];
    return last.style === style ? (last.text += text) : runs.push({ text, style });
  };
  lines.forEach(({ characters, styles }, row) => {
    if (row > 0) add("\n", PLAIN);
    characters.forEach((character, column) => add(character, styles[column]));
  });
  const plain = runs.splice(0, Math.max(0, runs.length - MOST_SPANS)).map(({ text }) => text);
  const nodes = [plain.join(""), ...runs.map(({ text, style }) => styled(text, style))];
  const typed = unread.map((entry) =>
    make("span", { className: "unread", title: "Typed, and not read yet" }, entry || "␄"),
  );
  pane.replaceChildren(...[...nodes, unfinished, ...typed].filter(Boolean));
  const texts = lines.map(({ characters }) => characters.join(""));
  setText(element("peek"), texts.findLast((text) => text.trim())?.slice(-200) ?? "");
  return texts;
}

/**
 * Whether lines would lose their meaning if they wrapped: whether they are a block, and no prose.
 * @param {string[]} lines
 */
function isDrawing(lines) {
  const columns = longestOf(lines);
  const wide = lines.filter((line) => 2 * line.length > columns);
  if (lines.filter(Boolean).length < 2 || (columns > LONG_LINE && wide.length < 3)) return false;
  const text = wide.join(" ");
  const words = text.match(/(?<!\S)\p{L}\p{Ll}+[.,;:!?]?(?!\S)/gu) ?? [];
  return new Set(words).size < 5 || 2 * words.join(" ").length < text.length;
}

/** @param {string[]} lines */
const longestOf = (lines) => lines.reduce((longest, line) => Math.max(longest, line.length), 0);

/**
 * @param {string[]} lines
 * @param {boolean} wraps
 * @param {boolean} isConversation which is there to be read, and so shrinks less
 */
function layOut(lines, wraps, isConversation) {
  const pane = element("output");
  const fitting = (pane.offsetWidth - 34) / longestOf(lines) / ADVANCE;
  const least = isConversation ? LEAST_PIXELS.inConversation : LEAST_PIXELS.alone;
  pane.classList.toggle("is-unwrapped", !wraps);
  pane.style.setProperty("--fitting", `${Math.max(least, Math.min(fitting, 13))}px`);
  button("wrap").ariaPressed = String(wraps);
}
