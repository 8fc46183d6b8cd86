// Drives build/web/pnx.html in Chromium, as a file. CHROMIUM may name the browser.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";
import { join } from "node:path";
import { after, afterEach } from "node:test";
import { pathToFileURL } from "node:url";

export const root = join(import.meta.dirname, "../..");
export const address = pathToFileURL(join(root, "build/web/pnx.html")).href;
const { chromium } = createRequire(join(root, "apps/web/"))("playwright-core");
const executablePath = process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath, args: ["--disable-background-networking"] });

const mishaps = [];
afterEach(() => assert.deepEqual(mishaps.splice(0), []));
after(() => browser.close());

/** A browser with a storage of its own. A test fails on any error, request or dialog, unless that is put into `dialogs`. */
export async function newProfile(dialogs = mishaps) {
  const context = await browser.newContext();
  context.on("weberror", (error) => mishaps.push(error.error()));
  context.on("console", (message) => message.type() === "error" && mishaps.push(message.text()));
  context.on("request", (request) => /^(file|blob):/.test(request.url()) || mishaps.push(request.url()));
  context.on("dialog", (dialog) => {
    dialogs.push(dialog.type());
    return dialog.accept();
  });
  return context;
}

export const statusOf = (page) => page.locator("#status", { hasText: /Done|Failed|Stopped/ }).textContent({ timeout: 200_000 });

/** How many pixels of a screenshot of the element are close to a colour, which is given as red, green and blue. */
export async function pixelsOf(element, colour) {
  const picture = [...await element.screenshot()];
  return element.evaluate(async (node, { picture, colour }) => {
    const { Blob, OffscreenCanvas, createImageBitmap } = node.ownerDocument.defaultView;
    const image = await createImageBitmap(new Blob([new Uint8Array(picture)]));
    const canvas = new OffscreenCanvas(image.width, image.height).getContext("2d");
    canvas.drawImage(image, 0, 0);
    const { data } = canvas.getImageData(0, 0, image.width, image.height);
    let count = 0;
    for (let at = 0; at < data.length; at += 4) {
      count += Number(colour.every((value, channel) => Math.abs(data[at + channel] - value) < 40));
    }
    return count;
  }, { picture, colour });
}
