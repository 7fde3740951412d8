// Typing into pictures, with a keyboard and with fingers.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { IS_FIREFOX, PHONE, REPOSITORY, commandLine, suite } from "./studio.js";

/** @import { Page } from "playwright-core" */

const { scenario } = await suite();

/**
 * Puts fingers down, moves them and lifts them. A frame has the place of each finger that is down.
 * @param {Page} page
 * @param {[number, number][][]} frames
 */
async function touch(page, ...frames) {
  if (IS_FIREFOX) {
    // Its driver has no fingers, so the stage is sent the events that they would cause.
    return page.locator("#stage").evaluate((stage, frames) => {
      /** @type {(name: string, pointerId: number, point: number[]) => unknown} */
      const send = (name, pointerId, [clientX, clientY]) =>
        stage.dispatchEvent(
          new PointerEvent(name, {
            pointerId,
            clientX,
            clientY,
            pointerType: "touch",
            isPrimary: !pointerId,
          }),
        );
      frames.forEach((frame, index) =>
        frame.forEach((point, id) =>
          send(frames[index - 1]?.[id] ? "pointermove" : "pointerdown", id, point),
        ),
      );
      frames.at(-1)?.forEach((point, id) => send("pointerup", id, point));
    }, frames);
  }
  const session = await page.context().newCDPSession(page);
  for (const [index, frame] of frames.entries()) {
    const type = frame.length > (frames[index - 1]?.length ?? 0) ? "touchStart" : "touchMove";
    const touchPoints = frame.map(([x, y], id) => ({ x, y, id }));
    await session.send("Input.dispatchTouchEvent", { type, touchPoints });
  }
  await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
}

scenario(
  "Backspace and undo go back along the path, and a nudge or a space draws nothing",
  async (studio, page) => {
    await studio.start("brainloller", { live: true });
    await studio.press("Path");
    await page.mouse.move(...(await studio.pixel(0, 0)));
    await page.keyboard.type("++-");
    await page.keyboard.press("Backspace");
    await page.keyboard.type(">");
    await studio.shows("#count, #cursor span:first-child", "3 commands|Pixel 3,0");
    await page.mouse.move(...(await studio.pixel(1, 0)));
    await page.keyboard.type(" +");
    await studio.shows("#count, #cursor span:first-child", "4 commands|Pixel 5,0");
    assert.equal(await page.getAttribute("#path", "aria-pressed"), "false");

    // Round the corner, back over it by each way, and round it again.
    for (const key of ["Backspace", "Control+z"]) {
      await page.keyboard.type("-".repeat(10));
      for (let presses = 0; presses < 10; presses++) await page.keyboard.press(key);
    }
    await page.keyboard.type("+".repeat(10));
    await studio.shows("#count, #cursor span:first-child", "14 commands|Pixel 10,1");
    await studio.hasCells(2, 11);

    // With nothing just typed, Backspace still follows the path.
    await studio.reload();
    await studio.press("Type");
    await page.mouse.click(...(await studio.pixel(10, 1)));
    await page.keyboard.press("Backspace");
    await studio.shows("#count, #cursor span:first-child", "13 commands|Pixel 11,1");
  },
);

for (const [dialect, name] of [
  ["pocketfuck", "pocket"],
  ["pocketfuck+", "pocket-plus"],
]) {
  scenario(
    `a picture in ${dialect} is resized whole, and typed into by commands`,
    async (studio, page) => {
      const output = readFileSync(join(REPOSITORY, `examples/${name}.out`), "utf8");
      await studio.openExample(`${name}.png`);
      await studio.shows("#output", output);
      await studio.press("Resize");
      await studio.enter("Width", 2);
      await studio.shows(
        "#resizing-loss",
        /^This cuts off \d+ commands. At this width the program needs \d+ rows/,
      );
      await studio.enter("Width", 9);
      await studio.press("Apply");
      await studio.shows("#size", /^9 ×/);
      assert.equal(commandLine(await studio.download(dialect)).stdout, output);

      await studio.start(dialect, { live: true });
      await page.keyboard.type("++++++++[>++++");
      await studio.shows("#messages", /unmatched/);
      await page.keyboard.press("ArrowLeft");
      await studio.shows("#cursor", dialect === "pocketfuck" ? /\[>\+\+\+│\+/ : /1,0.*\+\+│\+/);
      await page.keyboard.type("++++");
      await page.keyboard.press("ArrowRight");
      for (const command of "<-]>,") await studio.press(command);
      await page.keyboard.press("Backspace");
      await page.keyboard.type("+.");
      await studio.shows("#status, #output", "Finished|A");
      assert.equal(commandLine(await studio.download(dialect)).stdout, "A");
    },
  );
}

scenario(
  "on a phone the pad types along the path, and the picture holds still",
  async (studio, page) => {
    await studio.start("brainloller", { live: true });
    await page.evaluate(() => scrollTo(0, 0));
    const [first, second] = [await studio.pixel(0, 0), await studio.pixel(1, 0)];
    assert.ok(second[0] - first[0] >= 24, "a pixel is large enough for a finger");
    /** @param {string} name of a button, which must be on the first screen and fit for a finger */
    const tap = async (name) => {
      const box = await page.getByRole("button", { name, exact: true }).boundingBox();
      assert.ok(box && box.height >= 36 && box.y + box.height <= 664, name);
      await (IS_FIREFOX
        ? page.mouse.click(box.x + 18, box.y + 18)
        : page.touchscreen.tap(box.x + 18, box.y + 18));
    };
    await touch(page, [await studio.pixel(11, 0)]);
    for (const name of ["+ add 1", "+ add 1", "[ begin a loop"]) await tap(name);
    await studio.shows("#messages", /error at 12,1/);
    assert.deepEqual(await studio.pixel(0, 0), first);
    for (const name of ["Backspace", "+ add 1", "Run"]) await tap(name);
    await studio.shows("#count, #cursor span:first-child", "3 commands|Pixel 11,1");
    assert.deepEqual(await studio.pixel(0, 0), first);
  },
  PHONE,
);

scenario(
  "two fingers zoom and pan, and only one finger with the pencil draws",
  async (studio, page) => {
    await studio.start("brainloller");
    await page.evaluate(() => scrollTo(0, 0));
    await touch(
      page,
      [await studio.pixel(0, 0)],
      [await studio.pixel(3, 0)],
      [await studio.pixel(6, 0)],
    );
    await studio.press("Draw");
    await touch(
      page,
      [await studio.pixel(0, 0)],
      [await studio.pixel(1, 0)],
      [await studio.pixel(2, 0)],
    );
    await studio.shows("#count", "3 commands");

    // The first finger lands early, and slides before the second does.
    const [[x, y], [left]] = [await studio.pixel(6, 0), await studio.pixel(5, 0)];
    await touch(
      page,
      [[x - 70, y]],
      [[x - 40, y]],
      [
        [x - 40, y],
        [x + 40, y],
      ],
      [
        [x - 60, y],
        [x + 60, y],
      ],
      [
        [x - 80, y],
        [x + 80, y],
      ],
    );
    await studio.shows("#zoom-fit", `${2 * Math.round(x - left)}×`);
    const before = await studio.pixel(6, 4);
    await touch(
      page,
      [
        [150, 200],
        [250, 200],
      ],
      [
        [130, 180],
        [230, 180],
      ],
      [
        [110, 160],
        [210, 160],
      ],
    );
    await studio.eventually(async () => {
      const after = await studio.pixel(6, 4);
      assert.ok(
        [0, 1].every((axis) => Math.abs(before[axis] - 40 - after[axis]) <= 4),
        `${before} to ${after}`,
      );
    });
    await studio.press("Undo");
    await studio.shows("#count", "0 commands");
    assert.ok(await page.isDisabled("#undo"));
  },
  PHONE,
);
