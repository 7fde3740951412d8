// Starts the built binary's studio on 127.0.0.1, and drives its page as a user would.

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

/** @import { Browser, BrowserContextOptions, Page } from "playwright-core" */

export const REPOSITORY = fileURLToPath(new URL("../../", import.meta.url));
const BINARY = process.env.BRAINPRISM ?? `${REPOSITORY}target/debug/brainprism`;
const PATIENCE = 20_000;

export function launch() {
  return chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
}

/** @param {string[]} words */
export function commandLine(...words) {
  return spawnSync(BINARY, words, { cwd: REPOSITORY, encoding: "utf8", input: "" });
}

/** @param {string[]} words */
export async function serve(...words) {
  const child = spawn(BINARY, ["studio", "--port", "0", "--no-open", "--silent", ...words], {
    cwd: REPOSITORY,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const lines = createInterface(child.stdout);
  const [address] = await once(lines, "line", { signal: AbortSignal.timeout(PATIENCE) });
  assert.match(address, /^http:\/\/127\.0\.0\.1:\d+\/$/);
  return { address: String(address), stop: () => child.kill() };
}

export class Studio {
  /** @type {string[]} Errors in the page's code, and whatever it asked of another server. */
  problems = [];

  /** @param {Page} page */
  constructor(page) {
    this.page = page;
  }

  /**
   * @param {Browser} browser
   * @param {string} address
   * @param {BrowserContextOptions} options
   */
  static async visit(browser, address, options = {}) {
    const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, ...options });
    const studio = new Studio(page);
    page.setDefaultTimeout(PATIENCE);
    page.on("pageerror", (error) => studio.problems.push(String(error.stack)));
    page.on("request", (request) => {
      if (!request.url().includes(address)) studio.problems.push(request.url());
    });
    await page.goto(address);
    await studio.shows("#steps", /./);
    return studio;
  }

  /** @param {string} name */
  press(name) {
    return this.page.getByRole("button", { name, exact: true }).click();
  }

  /**
   * Waits until an element has exactly this text, or text that matches.
   * @param {string} selector
   * @param {string | RegExp} expected
   */
  async shows(selector, expected) {
    await this.eventually(async () => {
      const text = (await this.page.locator(selector).allTextContents()).join("|");
      if (typeof expected === "string") assert.equal(text, expected, `${selector} shows ${text}`);
      else assert.match(text, expected);
    });
  }

  /** @param {() => Promise<unknown>} check which is tried until it does not throw */
  async eventually(check) {
    for (const deadline = Date.now() + PATIENCE; Date.now() < deadline;) {
      const failed = await check().then(
        () => false,
        () => true,
      );
      if (!failed) return;
      await this.page.waitForTimeout(25);
    }
    await check();
  }

  /**
   * Starts a new program. Live runs are off unless asked for, so that output comes from Run.
   * @param {string} dialect
   */
  async start(dialect, { text = "", live = false } = {}) {
    await this.page.getByRole("switch", { name: "Live" }).setChecked(live);
    await this.press("New");
    await this.press(dialect);
    await this.shows("#dialect option:checked", dialect);
    await this.page.locator("#starting").waitFor({ state: "hidden" });
    if (text) await this.text.fill(text);
  }

  get text() {
    return this.page.getByRole("textbox", { name: "Program" });
  }

  /** @param {string} name */
  async openExample(name) {
    await this.press("Examples");
    await this.page.locator("#gallery button", { hasText: `${name} ·` }).click();
    await this.eventually(async () => assert.equal(await this.page.inputValue("#name"), name));
  }

  /**
   * @param {string} name
   * @param {string | Buffer} content
   */
  openFile(name, content) {
    return this.page.setInputFiles("#file", { name, mimeType: "", buffer: Buffer.from(content) });
  }

  /**
   * Where a pixel of the picture is on the screen.
   * @param {number} x
   * @param {number} y
   * @returns {Promise<[number, number]>}
   */
  async pixel(x, y) {
    await this.page.evaluate(() => new Promise(requestAnimationFrame));
    const [width, height] = (await this.page.innerText("#size")).split(" × ").map(Number);
    const frame = await this.page.locator("#frame").boundingBox();
    assert.ok(frame);
    return [
      frame.x + ((x + 0.5) * frame.width) / width,
      frame.y + ((y + 0.5) * frame.height) / height,
    ];
  }

  /**
   * Picks a colour by its name in the palette, and drags from one pixel to another.
   * @param {string} swatch
   * @param {[number, number]} from
   */
  async draw(swatch, from, to = from) {
    await this.press(swatch);
    await this.page.mouse.move(...(await this.pixel(...from)));
    await this.page.mouse.down();
    await this.page.mouse.move(...(await this.pixel(...to)));
    await this.page.mouse.up();
  }
}
