// The page's main jobs in Firefox.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { after, test } from "node:test";

import { startFirefox } from "./browser.js";
import { check, planes, probe } from "./clip.js";
import { address, file, isBlue, pixels, psnr, shell, until } from "./helpers.js";

const browser = await startFirefox();
after(() => browser.close());

const textOf = (page, selector) => page.$eval(selector, ({ textContent }) => textContent);
const reads = (page, selector, text) => until(text, async () => (await textOf(page, selector).catch(() => "")).includes(text));
const isEnabled = (page, selector) => page.$eval(selector, (it) => it.checkVisibility() && !it.matches(":disabled"));
const press = (page, selector) => until(selector, () => isEnabled(page, selector)).then(() => page.click(selector));
const give = async (page, name) => (await page.$("#file")).uploadFile(file(name));

async function open(t, hash) {
  const page = await browser.newPage();
  await page.setViewport({ width: 1100, height: 700 });
  page.setDefaultTimeout(60_000);
  t.after(() => page.close());
  await page.goto(address + hash);
  await reads(page, "#status", "rows");
  // Its driver cannot follow a download, so the file is taken as the page hands it over.
  await page.evaluate(() => {
    const make = URL.createObjectURL;
    URL.createObjectURL = (contents) => make((window.handed = contents));
    HTMLAnchorElement.prototype.click = function () {
      const reader = Object.assign(new FileReader(), { onload: () => (window.saved = [this.download, reader.result]) });
      reader.readAsDataURL(window.handed);
    };
  });
  return page;
}

async function saved(page, button) {
  await page.evaluate(() => delete window.saved);
  await press(page, button);
  await until("the file", () => page.evaluate(() => "saved" in window));
  const [name, url] = await page.evaluate(() => window.saved);
  writeFileSync(file(name), Buffer.from(url.split(",")[1], "base64"));
  return name;
}

async function exported(page, format) {
  await until("the choices", () => isEnabled(page, "#export-format"));
  await page.select("#export-format", format);
  await page.select("#export-size", "640x480");
  return saved(page, "#export-begin");
}

test("Firefox exports a clip with its sound, as MP4 and as WebM", async (t) => {
  const page = await open(t, "#look=home-movie");
  await give(page, "clip.mp4");
  await reads(page, "#time", "/ 0:02.0");
  shell("$RASTERCHIP render clip.mp4 -o command.mkv --look home-movie --scaling fill --size 640x480 --fps source --codec ffv1 --chroma 420 --depth 8");
  for (const format of ["mp4", "webm"]) {
    await press(page, "#export");
    const name = await exported(page, format);
    check(name, 50, 1);
    const db = psnr(planes(name), planes("command.mkv"));
    assert.ok(db > 35, `${name} is within ${db} dB`);
  }
});

test("Firefox shows and saves a photograph, and goes back", async (t) => {
  const page = await open(t, "#look=studio-monitor");
  await give(page, "still.png");
  const bar = (canvas) => [...canvas.getContext("2d").getImageData(0.42 * canvas.width, 0.3 * canvas.height, 1, 1).data].slice(0, 3);
  await until("the blue bar", async () => isBlue(await page.$eval("#screen", bar)));
  shell("$RASTERCHIP render still.png -o command.png --look studio-monitor --size 640x480");
  assert.ok(psnr(pixels(await saved(page, "#snapshot")), pixels("command.png")) > 35);
  await press(page, "#with-screen button:nth-child(6)");
  await until("the look", () => page.evaluate(() => location.hash === "#look=pocket-lcd"));
  await page.evaluate(() => history.back());
  await reads(page, "#looks [aria-pressed=true]", "Studio monitor");
});

test("Firefox records a camera with its sound", async (t) => {
  const page = await open(t, "#look=pocket-lcd");
  await press(page, "#camera");
  await press(page, "#record");
  await reads(page, "#record", "Stop");
  await press(page, "#record");
  assert.deepEqual(probe(await exported(page, "webm"), "stream=codec_type").streams, [{ codec_type: "video" }, { codec_type: "audio" }]);
});
