// The runtime's messages name the command line's flags. These are the page's words for them.

/** @import { Message } from "./api.js" */

/** The machine's options, by the names of their flags: each one's label, and its words. */
export const MACHINE = {
  cell: { label: "Cell width", words: ["8", "16", "32", "64"] },
  eof: { label: "End of input", words: ["zero", "keep", "max"] },
  tape: { label: "Tape length", words: ["\\d+"] },
  edge: { label: "Edge", words: ["grow", "stay", "wrap", "error"] },
  overflow: { label: "Overflow", words: ["wrap", "error"] },
  io: { label: "Read and print", words: ["bytes", "decimal", "utf8"] },
  crlf: { label: "CR LF", words: [] },
  cells: { label: "Starting cells", words: [] },
};

/** @type {Record<string, { label: string, words: string[] }>} */
const CONTROLS = { ...MACHINE, dialect: { label: "Dialect", words: [] } };

/** A flag, in backticks with its value or bare. A program's own `--` is not followed by a word. */
const FLAG = /`--([a-z][a-z-]+)(?: ([^`]+))?`|(?<![\w`-])(?:-\w \()?--([a-z][a-z-]+)(\))?( \w+)?/g;
/** The static site's limits are fixed, so its messages give them with no flag. */
const LIMITS = /** @type {const} */ ([
  [/the limit of --timeout ([\d.]+)/, "the limit of $1 seconds"],
  [/--max-memory (\d\w*)/, "$1 of cells"],
  [/, or (raise the limit|see `ulimit -v`)|^raise the limit, or leave it out$/, ""],
]);

/**
 * A message that names the page's controls where the runtime named flags.
 * @param {Message} message
 * @param {Set<string>} options the names of the dialects' own, which have fields too
 * @param {boolean} hasFlags whether there is a command line, for the flags that have no control
 * @returns {Message}
 */
export function reworded(message, options, hasFlags) {
  /** @type {(text: string) => { text: string, lacks: boolean }} */
  const reword = (text) => {
    let lacks = false;
    if (!hasFlags) for (const [limit, plain] of LIMITS) text = text.replace(limit, plain);
    text = text.replace(FLAG, (whole, quoted, given, bare, bracket = "", next = "") => {
      const name = quoted ?? bare;
      const control = Object.hasOwn(CONTROLS, name) ? CONTROLS[name] : null;
      if (!control && !options.has(name)) return ((lacks = true), whole);
      const isValue = new RegExp(`^ (${[...(control?.words ?? []), "\\d+"].join("|")})$`).test(
        next,
      );
      const value = given ?? (isValue ? next.trim() : "");
      const rest = (whole.startsWith("--") ? bracket : "") + (isValue ? "" : next);
      return `“${control?.label ?? name}${value && `: ${value}`}”${rest}`;
    });
    return { text, lacks };
  };
  /** Advice that cannot be followed here is left out. */
  const advice = (/** @type {string} */ line) => {
    const { text, lacks } = reword(line);
    return lacks && !hasFlags ? "" : text;
  };
  const { text } = reword(message.text);
  let report = message.report.replace(message.text, () => text);
  for (const line of message.help)
    report = report.replace(`help: ${line}\n`, () => advice(line) && `help: ${advice(line)}\n`);
  return { ...message, text, report, help: message.help.map(advice).filter(Boolean) };
}
