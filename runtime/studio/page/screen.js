// What a terminal would show of some bytes: text with colours, and a cursor that codes can move.
//
// The screen is as tall and as wide as its text, and its top is where it was last cleared. A code
// that is not known here is dropped.

/**
 * A colour is one of a terminal's 256, or CSS.
 * @typedef {{ ink?: number | string, paper?: number | string, bold?: boolean, faint?: boolean, italic?: boolean, underline?: boolean, inverse?: boolean }} Style
 * @typedef {{ characters: string[], styles: Style[] }} Line
 */

/** How far a code can send the cursor, and how much one can fill or erase, so that none takes long. */
const MOST_ROWS = 1000;
const MOST_COLUMNS = 500;
/** Beyond this many cells, the oldest text goes. */
const MOST_CELLS = 64 << 10;
/** The start of a code is kept for the next bytes, if it is no longer than this. */
const LONGEST_CODE = 256;

/* eslint-disable no-control-regex -- these are what a terminal obeys */
const TOKEN =
  /\x1b\[([0-?]*)[ -/]*([@-~])|\x1b\][^\x07\x1b]{0,250}(?:\x07|\x1b\\)|\x1b[ -/]*([0-Z\\^-~])|[^]/gu;
const UNFINISHED = /\x1b(?:\[[0-?]*[ -/]*|\][^\x07\x1b]*\x1b?|[ -/]*)$/;
/* eslint-enable no-control-regex */

/** @type {Style} */
export const PLAIN = {};

/** @type {Record<number, Style>} */
const ATTRIBUTES = {
  1: { bold: true },
  2: { faint: true },
  3: { italic: true },
  4: { underline: true },
  7: { inverse: true },
  22: { bold: false, faint: false },
  23: { italic: false },
  24: { underline: false },
  27: { inverse: false },
  39: { ink: undefined },
  49: { paper: undefined },
};

/**
 * @param {Style} style
 * @param {number[]} numbers those of a code that ends in `m`
 */
function restyled(style, numbers) {
  const next = () => Math.min(numbers.shift() ?? 0, 255);
  while (numbers.length > 0) {
    const number = next();
    const [tens, units] = [Math.floor(number / 10), number % 10];
    const side = tens === 3 || tens === 9 ? "ink" : tens === 4 || tens === 10 ? "paper" : null;
    if (number === 0) style = PLAIN;
    else if (side && units < 8) style = { ...style, [side]: units + (tens > 4 ? 8 : 0) };
    else if (side && units === 8)
      style = { ...style, [side]: next() === 5 ? next() : `rgb(${next()} ${next()} ${next()})` };
    else style = { ...style, ...ATTRIBUTES[number] };
  }
  return style;
}

export class Screen {
  /** @type {Line[]} */
  lines = [];
  /** Whether a code has moved the cursor, so that the text is laid out and must not wrap. */
  isDrawn = false;
  #cursor = { row: 0, column: 0 };
  #saved = this.#cursor;
  #style = PLAIN;
  #decoder = new TextDecoder();
  #unfinished = "";
  /** @type {number[]} The last bytes, among which a character may have begun. */
  #last = [];
  /** At least how many cells there are. */
  #cells = 0;

  /** The start of a code or a character that the bytes end in, as it looks if no more come. */
  get unfinished() {
    const decoder = new TextDecoder();
    decoder.decode(new Uint8Array(this.#last), { stream: true });
    return this.#unfinished.replaceAll("\x1b", "␛") + decoder.decode();
  }

  /** @param {Uint8Array} bytes */
  write(bytes) {
    this.#last = [...this.#last, ...bytes.subarray(-3)].slice(-3);
    const text = this.#unfinished + this.#decoder.decode(bytes, { stream: true });
    this.#unfinished = UNFINISHED.exec(text.slice(-LONGEST_CODE))?.[0] ?? "";
    const whole = text.slice(0, text.length - this.#unfinished.length);
    for (const [token, numbers, command, letter] of whole.matchAll(TOKEN)) {
      if (command && /^[\d;]*$/.test(numbers)) this.#obey(command, numbers.split(";").map(Number));
      else if (letter) this.#obey({ 7: "s", 8: "u", c: "reset" }[letter] ?? "", [0]);
      else if (token.length === 1 || token[0] !== "\x1b") this.#put(token);
      if (this.#cells > 2 * MOST_CELLS) this.#trim();
    }
    this.#trim();
  }

  /** @param {string} character */
  #put(character) {
    const { row, column } = this.#cursor;
    if (character === "\n") this.#lineAt((this.#cursor = { row: row + 1, column: 0 }).row);
    else if (character === "\r") this.#cursor = { row, column: 0 };
    else if (character === "\b") this.#cursor = { row, column: Math.max(column - 1, 0) };
    else if (character === "\t") this.#cursor = { row, column: column + 8 - (column % 8) };
    else {
      const { characters, styles } = this.#lineAt(row);
      const at = Math.min(column, characters.length + MOST_COLUMNS);
      this.#cells += Math.max(0, at + 1 - characters.length);
      while (characters.length < at) styles[characters.push(" ") - 1] = PLAIN;
      // Any other control character would be invisible, so it is shown as its picture.
      characters[at] =
        character < " " ? String.fromCharCode(0x2400 + character.charCodeAt(0)) : character;
      styles[at] = this.#style;
      this.#cursor = { row, column: at + 1 };
    }
  }

  /**
   * @param {string} command
   * @param {number[]} numbers
   */
  #obey(command, numbers) {
    const [{ row, column }, [first, second]] = [this.#cursor, numbers];
    const count = first || 1;
    const goal = {
      A: [row - count, column],
      B: [row + count, column],
      C: [row, column + count],
      D: [row, column - count],
      E: [row + count, 0],
      F: [row - count, 0],
      G: [row, count - 1],
      H: [count - 1, (second || 1) - 1],
      f: [count - 1, (second || 1) - 1],
      d: [count - 1, column],
    }[command];
    if (goal) {
      const bounded = (/** @type {number} */ it, /** @type {number} */ most) =>
        Math.max(0, Math.min(it, most));
      this.#cursor = {
        row: bounded(goal[0], Math.max(MOST_ROWS, row)),
        column: bounded(goal[1], MOST_COLUMNS),
      };
      this.isDrawn = true;
    } else if (command === "m") this.#style = restyled(this.#style, numbers);
    else if (command === "s") this.#saved = this.#cursor;
    else if (command === "u")
      this.#cursor = {
        ...this.#saved,
        row: Math.min(this.#saved.row, this.lines.length + MOST_ROWS),
      };
    else if (command === "K") this.#eraseInLine(first);
    else if (command === "J" && first === 0) {
      this.#eraseInLine(0);
      this.lines.length = row + 1;
    } else if (command === "J" && first === 1) {
      this.#eraseInLine(1);
      for (const line of this.lines.slice(Math.max(0, row - MOST_ROWS), row))
        if (line.characters.length > 0) line.characters.length = line.styles.length = 0;
    } else if (command === "J" || command === "reset") {
      // Programs for MS-DOS count on this to take the cursor home, and no others on it not to.
      [this.lines, this.#cursor] = [[], { row: 0, column: 0 }];
      if (command === "reset") this.#style = PLAIN;
    }
  }

  /** @param {number} part 0 from the cursor on, 1 up to it, and 2 all */
  #eraseInLine(part) {
    const [{ column }, { characters, styles }] = [this.#cursor, this.#lineAt(this.#cursor.row)];
    if (part === 1) {
      const start = Math.max(0, column - MOST_COLUMNS);
      characters.fill(" ", start, column + 1);
      styles.fill(PLAIN, start, column + 1);
    } else characters.length = styles.length = Math.min(part ? 0 : column, characters.length);
  }

  /** @param {number} row */
  #lineAt(row) {
    for (; this.lines.length <= row; this.#cells++) this.lines.push({ characters: [], styles: [] });
    return this.lines[row];
  }

  #trim() {
    let first = this.lines.length;
    for (this.#cells = 0; first > 0 && this.#cells < MOST_CELLS;)
      this.#cells += this.lines[--first].characters.length + 1;
    this.lines.splice(0, first);
    const excess = Math.max(0, this.#cells - MOST_CELLS - 1);
    const cut = this.lines[0]?.characters.length > MOST_COLUMNS ? excess : 0;
    for (const cells of Object.values(this.lines[0] ?? {})) cells.splice(0, cut);
    const { row, column } = this.#cursor;
    this.#cursor = {
      row: Math.max(row - first, 0),
      column: Math.max(0, column - (row === first ? cut : 0)),
    };
  }
}
