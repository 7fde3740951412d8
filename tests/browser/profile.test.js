// The profiler's page, in a browser.

import assert from "node:assert/strict";
import { test } from "node:test";
import { commandLine, launch } from "./studio.js";

test("a profile's flame graph, table and source lead to each other", async () => {
  const code = "++++[>+++++[>+<-]<-]>>[>++<-]";
  const { stderr } = commandLine("profile", "--exact", "--format", "html", "-e", code);
  const browser = await launch();
  try {
    const page = await browser.newPage();
    await page.setContent(stderr);
    const places = () => page.locator("tbody td:nth-child(5)").allTextContents();
    const chosen = () => page.locator("tr.chosen td:nth-child(5)").textContent();
    assert.deepEqual(await places(), ["1:23", "1:12", "1:5"]);
    assert.equal(await page.locator("#program [data-scope=l1]").textContent(), "[>+<-]");

    await page.getByRole("button", { name: "at", exact: true }).click();
    assert.deepEqual(await places(), ["1:5", "1:12", "1:23"]);
    await page.getByRole("button", { name: "total" }).click();
    assert.deepEqual(await places(), ["1:5", "1:23", "1:12"]);

    await page.locator("#flames").getByText("1:12").click();
    assert.equal(await chosen(), "1:12");
    await page.locator("#program [data-scope=l2]").first().click();
    assert.equal(await chosen(), "1:5");
  } finally {
    await browser.close();
  }
});

test("a profile has a view by text, and a click on a picture picks its loop", async () => {
  const words = ["profile", "--exact", "--format", "html"];
  const browser = await launch();
  try {
    const page = await browser.newPage();
    await page.setContent(commandLine(...words, "-e", "+++[-]\n++[-]\n+[>+<-]").stderr);
    assert.equal(await page.locator("#program [data-line]").count(), 3);
    await page.getByRole("button", { name: "text" }).click();
    const texts = await page.locator("table:visible code").allTextContents();
    assert.deepEqual(texts, ["[-]", "[>+<-]"]);

    await page.setContent(commandLine(...words, "examples/hello.png").stderr);
    const [figure, last] = [page.locator("figure"), page.locator("tr[data-scope]").last()];
    const scope = await last.getAttribute("data-scope");
    const [x, y] = String(await last.getAttribute("data-cells"))
      .split(" ")
      .map(Number);
    await page.evaluate(() => document.querySelector("tr.chosen")?.classList.remove("chosen"));
    const columns = await figure.evaluate((it) => Number(it.style.getPropertyValue("--columns")));
    const side = Number((await figure.boundingBox())?.width) / columns;
    await figure.click({ position: { x: (x + 0.5) * side, y: (y + 0.5) * side } });
    assert.equal(await page.locator("tr.chosen").getAttribute("data-scope"), scope);
  } finally {
    await browser.close();
  }
});
