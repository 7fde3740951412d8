// The parts of the page that need no browser.

import assert from "node:assert/strict";
import { test } from "node:test";
import { deflateRawSync } from "node:zlib";
import { decode, encode } from "../../runtime/studio/page/link.js";
import { contrast, legible } from "../../runtime/studio/page/contrast.js";
import { labelOf, lengthOf, reflowed, spliced } from "../../runtime/studio/page/packing.js";
import { movesBetween } from "../../runtime/studio/page/places.js";
import { reworded } from "../../runtime/studio/page/wording.js";
import { Screen } from "../../runtime/studio/page/screen.js";

/** `ROUNDS` makes a longer run of the generated inputs. */
const ROUNDS = Number(process.env.ROUNDS ?? 500);

let seed = 1;
const below = (/** @type {number} */ limit) => (seed = (seed * 48271) % 0x7fffffff) % limit;

/** @param {Uint8Array[]} pieces */
function shown(...pieces) {
  const screen = new Screen();
  for (const piece of pieces) screen.write(piece);
  return screen.lines.map(({ characters }) => characters.join("")).join("\n");
}

test("a screen obeys its codes, wherever the bytes are cut", () => {
  for (const [text, expected] of [
    ["abc\rX\r\né\x01", "Xbc\né␁"],
    ["ab\bc\td", "ac      d"],
    ["a\nb\x1b[2Jc", "c"],
    ["\x1b[3;2Ha\x1b[2Ab\x1b[B\x1b[3Dc", "  b\nc\n a"],
    ["abcd\x1b[2G\x1b[K\nefg\x1b[2D\x1b[1K", "a\n  g"],
    ["a\nb\nc\x1b[2;1H\x1b[J", "a\n"],
    ["a\x1b7bc\x1b8X", "aXc"],
    ["\x1b[?25l\x1b]0;title\x07\x1b(B\x1b[1;31ma\x1b[0m", "a"],
  ]) {
    const bytes = Buffer.from(text);
    for (let cut = 0; cut < bytes.length; cut++)
      assert.equal(
        shown(bytes.subarray(0, cut), bytes.subarray(cut)),
        expected,
        `${text} at ${cut}`,
      );
  }
});

test("erasing back from the cursor leaves what is out of a screen's reach", () => {
  assert.equal(shown(Buffer.from("a\nb\nc\x1b[1J")), "\n\n ");
  const lines = "\n".repeat(1000);
  assert.equal(shown(Buffer.from(`a\nb${lines}\x1b[1J`)), `a\n${lines}`);
  assert.equal(shown(Buffer.from(`${"x".repeat(501)}\x1b[1K`)), `x${" ".repeat(500)}`);
});

test("a cursor far beyond the text pads no more than a screen", () => {
  assert.equal(shown(Buffer.from(`${"\t".repeat(99)}ab`)), `${" ".repeat(500)}ab`);
  const restored = `${"\n".repeat(5000)}\x1b[s\x1b[2J\x1b[ua`;
  assert.equal(shown(Buffer.from(restored)), `${"\n".repeat(1000)}a`);
});

test("no output makes a screen grow without bound", () => {
  const parts = [
    "\x1b[999999;999999H",
    "\x1b[999B",
    "\x1b[99999C",
    "x",
    "\n",
    "\t",
    "\x1b[",
    "\x1b[1J",
    "\x1b[u",
    "\x1b[s",
    "\x1b[38;5m",
  ];
  const check = (/** @type {string} */ flood) =>
    assert.ok(shown(Buffer.from(flood)).length < 70_000);
  ["x".repeat(1 << 18), "\t".repeat(1 << 18) + "x", "\n".repeat(1 << 18)].forEach(check);
  for (let round = 0; round < ROUNDS; round += 500)
    check(Array.from({ length: 50_000 }, () => parts[below(parts.length)]).join(""));
});

test("a link gives what was shared, or says why not", async () => {
  const source = {
    name: "a.png",
    dialect: "brainloller",
    options: { a: "" },
    width: 1,
    height: 1,
    pixels: "AAAAAA==",
  };
  const shared = { source, input: "é\0", choices: { cell: "16" }, table: { name: "a", text: "b" } };
  assert.deepEqual(await decode(await encode(shared)), shared);

  const tokens = JSON.stringify(shared).split(/(?=[{}:,])|(?<=[{}:,])/);
  const strangers = ["null", "-1", "1e9", "[]", "{}", '"text"', '"__proto__"', "true", ""];
  for (let round = 0; round < ROUNDS; round++) {
    const packed = deflateRawSync(
      tokens.with(below(tokens.length), strangers[below(strangers.length)]).join(""),
    );
    if (below(4) === 0) packed[below(packed.length)] = below(256);
    const result = await decode(`1.${packed.toString("base64url")}`).catch((error) => error);
    if (!(result instanceof RangeError))
      assert.deepEqual(await decode(await encode(result)), result);
  }
});

test("any two colours of a dialect can be read, in both themes", () => {
  /** @returns {import("../../runtime/studio/page/api.js").Colour} */
  const any = () => [below(256), below(256), below(256), 255];
  for (let round = 0; round < ROUNDS; round++) {
    const colours = { foreground: below(4) ? any() : null, background: below(4) ? any() : null };
    for (const { ink, paper } of legible(colours))
      assert.ok(contrast(ink, paper) >= 4.5, JSON.stringify(colours));
  }
  assert.equal(contrast([0, 0, 0, 255], [255, 255, 255, 255]), 21);
});

test("a packed picture is edited as its text would be, at any width", () => {
  for (const channels of [3, 4]) {
    const packing = { channels, bits: 3, words: [..."+-><,.[]"] };
    const heading = { name: "", dialect: "", options: {} };
    /** @type {import("../../runtime/studio/page/api.js").PictureSource} */
    let picture = { ...heading, width: 1, height: 1, pixels: new Uint8Array(4) };
    /** @type {number[]} */
    const values = [];
    for (let round = 0; round < ROUNDS; round++) {
      const [slot, removed] = [below(values.length + 1), below(2)];
      const added = Array.from({ length: below(3) }, () => below(8));
      values.splice(slot, removed, ...added);
      picture = spliced(picture, packing, { slot, removed, added });
      const width = 1 + below(5);
      picture = reflowed(picture, packing, width, Math.ceil(values.length / 8 / width) + 1);
      const labels = Array.from({ length: picture.width * picture.height }, (_, at) =>
        labelOf(picture, packing, at),
      );
      const expected = values
        .map((value) => packing.words[value])
        .join("")
        .replace(/\+*$/, "");
      assert.equal(labels.join("").replace(/\+*$/, ""), expected);
      assert.equal(lengthOf(picture, packing), expected.length);
    }
  }
});

test("a position goes with its line when another editor changes the text", () => {
  const source = (/** @type {string} */ text) => ({ name: "", dialect: "", options: {}, text });
  for (const [before, at, after, expected] of /** @type {const} */ ([
    ["+++\n>+++\n>++.", 9, "+++\n>++.", 4],
    ["a\n>+\nb", 3, "x\ny\n>+\nz", 5],
    ["+\n>+.", 4, "+\n>++.", 5],
    ["+\n>\n-", 2, "+\n-", null],
  ]))
    assert.equal(movesBetween(source(before), source(after)).forward(at), expected, after);
});

test("a message names the page's options, and on a site no flag", () => {
  for (const [line, expected] of [
    [
      "a longer --tape has room, and --edge wrap goes round",
      "a longer “Tape length” has room, and “Edge: wrap” goes round",
    ],
    ["`--dialect brainfuck-x` runs it", "“Dialect: brainfuck-x” runs it"],
    ["pass -l (--colorletters) if `--[` is meant", "pass “colorletters” if `--[` is meant"],
    ["stopped at the limit of --timeout 60", "stopped at the limit of 60 seconds"],
    ["raise the limit, or leave it out", ""],
    ["load that dialect with --plugin", ""],
  ]) {
    const report = `error: a\nhelp: ${line}\n`;
    const message = {
      severity: /** @type {const} */ ("error"),
      text: "a",
      help: [line],
      at: null,
      report,
    };
    const { help, report: whole } = reworded(message, new Set(["colorletters"]), false);
    assert.deepEqual(
      [help.join(), whole],
      [expected, `error: a\n${expected && `help: ${expected}\n`}`],
    );
  }
});
