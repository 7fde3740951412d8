// Takes the screenshot for the README: `npm run screenshot`.

import { REPOSITORY, Studio, launch, serve } from "./studio.js";

const browser = await launch();
const server = await serve();
try {
  const studio = await Studio.visit(browser, server.address, {
    viewport: { width: 1200, height: 680 },
    deviceScaleFactor: 1.5,
    colorScheme: "dark",
  });
  await studio.shows("#status", "Finished");
  await studio.page.keyboard.down("Shift");
  await studio.page.mouse.click(...(await studio.pixel(6, 10)));
  await studio.page.keyboard.up("Shift");
  await studio.shows("#clear-breakpoints", /1/);
  await studio.press("Run");
  await studio.shows("#status", "Breakpoint");
  await studio.page.mouse.move(0, 0);
  await studio.page.screenshot({ path: `${REPOSITORY}docs/images/studio.png` });
} finally {
  server.stop();
  await browser.close();
}
