// What the tests in Chromium share. SITE names the built site, and RASTERCHIP the command.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";

import { start } from "./browser.js";

const { stop, ...started } = await start();
export const { browser, requests, address, served } = started;
const folder = mkdtempSync(join(tmpdir(), "rasterchip-"));
after(() => stop().then(() => rmSync(folder, { recursive: true })));

export const shell = (script) => execFileSync("sh", ["-ec", script], { cwd: folder, maxBuffer: 1 << 28 });
export const file = (name) => join(folder, name);
/** The red, green and blue of some pictures, over black. */
export const pixels = (name) => shell(`ffmpeg -v error -i ${name} -pix_fmt rgb24 -f rawvideo -`);
shell("ffmpeg -v error -f lavfi -i testsrc=s=640x480 -frames 1 still.png; convert -size 64x48 xc:blue blue.png");

export function psnr(a, b) {
  assert.equal(a.length, b.length);
  return 10 * Math.log10((255 ** 2 * a.length) / a.reduce((sum, level, at) => sum + (level - b[at]) ** 2, 0));
}

/** Opens the page for one test, and fails that if a script does. */
export async function open(t, { hash = "", before, isReady = true, ...options } = {}) {
  const context = await browser.newContext({ viewport: { width: 1100, height: 700 }, serviceWorkers: "block", ...options });
  const [page, errors] = [await context.newPage(), []];
  page.setDefaultTimeout(Number(process.env.PATIENCE_MS ?? 60_000));
  page.on("pageerror", (error) => errors.push(error));
  t.after(() => context.close().then(() => assert.deepEqual(errors, [])));
  if (before) await page.addInitScript(before);
  await page.goto(address + hash);
  if (isReady) await page.locator("#status", { hasText: "rows" }).waitFor();
  return page;
}

/** Waits until a condition holds. The page allows no script to be made from text, as waitForFunction's is. */
export async function until(what, holds) {
  for (const end = Date.now() + Number(process.env.PATIENCE_MS ?? 60_000); !(await holds()); await new Promise((wake) => setTimeout(wake, 100))) {
    assert.ok(Date.now() < end, `never: ${what}`);
  }
}

/** The mean red, green and blue of a part of a canvas, given in shares of its width and height. */
export function colour(page, [x, y] = [0.3, 0.3], selector = "#screen") {
  return page.locator(selector).evaluate((canvas, [x, y]) => {
    const { data } = canvas.getContext("2d").getImageData(x * canvas.width, y * canvas.height, 12, 12);
    return [0, 1, 2].map((first) => data.reduce((sum, level, at) => sum + (at % 4 === first ? level : 0), 0) / 144);
  }, [x, y]);
}

const dominates = (index) => (levels) => levels.every((level, at) => at === index || levels[index] > level + 40);
export const [isRed, isGreen, isBlue] = [0, 1, 2].map(dominates);
export const shows = (page, what, holds, place) => until(what, async () => holds(await colour(page, place)));
export const told = (page, hasText) => page.locator("#notice", { hasText }).waitFor();
export const hashOf = (page) => new URL(page.url()).hash;

export async function saved(page, press) {
  const [download] = await Promise.all([page.waitForEvent("download"), press()]);
  await download.saveAs(file(download.suggestedFilename()));
  return download.suggestedFilename();
}
