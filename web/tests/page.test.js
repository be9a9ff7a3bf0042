// The page's sources and pictures, in Chromium.
import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { SITE } from "./browser.js";
import { address, colour, file, hashOf, isBlue, isGreen, isRed, open, pixels, psnr, requests, saved, served, shell, shows, told, until } from "./helpers.js";

test("it starts on a moving card with its looks, and asks for no permission", async (t) => {
  const page = await open(t, { before: () => (navigator.mediaDevices.getUserMedia = () => reportError(new Error("asked"))) });
  // Some of these places lie by an edge in the photograph, whatever the tube's geometry.
  const row = async () => (await Promise.all([0.3, 0.35, 0.55, 0.6, 0.72, 0.77, 0.82].map((x) => colour(page, [x, 0.3])))).flat();
  const first = await row();
  await until("the card moves", async () => (await row()).some((level, at) => Math.abs(level - first[at]) > 20));
  assert.equal(await page.locator("#looks button").count(), JSON.parse(shell("$RASTERCHIP looks --json")).length);
  await until("the last thumbnail", async () => (await colour(page, [0.5, 0.3], "#with-screen button:last-child canvas"))[0] > 40);
  assert.ok(await page.locator("#knobs-knob-brightness").isVisible());
  assert.ok(!(await page.locator("#registers").isVisible()));
});

test("a camera goes through the device with no network, and its end is noticed", async (t) => {
  const before = () => {
    const ask = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
    navigator.mediaDevices.getUserMedia = async (wanted) => (window.camera = await ask(wanted));
  };
  const page = await open(t, { permissions: ["camera"], before });
  const loaded = requests.length;
  await page.click("#camera");
  await shows(page, "the fake camera's green", isGreen, [0.15, 0.7]);
  await page.getByRole("button", { name: "Security camera" }).click();
  await shows(page, "no colour", ([red, green]) => green > 15 && Math.abs(red - green) < 15, [0.15, 0.5]);
  await page.evaluate(() => window.camera.getTracks()[0].stop());
  await told(page, "The camera has stopped, so this is the test card.");
  assert.deepEqual(requests.slice(loaded).filter((url) => url !== "/icon.svg"), []);
});

test("a shared screen goes through the device", async (t) => {
  const before = () => {
    navigator.mediaDevices.getDisplayMedia = async () => {
      const pen = Object.assign(document.createElement("canvas").getContext("2d"), { fillStyle: "blue" });
      setInterval(() => pen.fillRect(0, 0, 300, 150), 50);
      return pen.canvas.captureStream();
    };
  };
  const page = await open(t, { before });
  await page.click("#share");
  await shows(page, "the blue screen", isBlue);
});

test("the worker's pixels are the command's, on every chip and with either module", async (t) => {
  const page = await open(t, { isReady: false, before: () => delete window.OffscreenCanvas });
  const names = ["camcorder", "pocket-lcd", "cxa3503r", "16-bit-console", "rented-tape", "distant-station"];
  for (const [name, module] of names.flatMap((name) => [[name, "relaxed-simd"], [name, "simd128"]])) {
    const url = await page.evaluate(async ([name, module, still]) => {
      if (module === "simd128") WebAssembly.validate = () => false;
      else WebAssembly.validate = window.validate ??= WebAssembly.validate;
      const { compile, Engine } = await import("./engine.js");
      const engine = new Engine();
      await engine.run("start", await compile());
      await engine.run("request", { kind: "open", pairs: [["device", name]] });
      const canvas = Object.assign(document.createElement("canvas"), { width: 480, height: 360 });
      for (let number = 0; number < 6; number++) {
        const frame = await createImageBitmap(new Blob([new Uint8Array(still)]));
        canvas.getContext("2d").drawImage((await engine.run("show", frame, number, number / 29.97, [480, 360])).picture, 0, 0);
      }
      return canvas.toDataURL();
    }, [name, module, [...readFileSync(file("still.png"))]]);
    writeFileSync(file("page.png"), Buffer.from(url.split(",")[1], "base64"));
    shell(`rm -f r?.png; $RASTERCHIP render still.png -o r%d.png --device ${name} --size 480x360 --fps 29.97 --duration 0.25`);
    const db = psnr(pixels("page.png"), pixels("r6.png"));
    assert.equal(requests.findLast((url) => url.endsWith(".wasm")), `/${module}.wasm`);
    t.diagnostic(`${name}, ${module}: ${db.toFixed(1)} dB`);
    // Processors round differently, which the noise of a tape or an antenna magnifies.
    assert.ok(db > (/tape|station/.test(name) ? 50 : 60), `${name} is within ${db} dB`);
  }
});

test("a dropped picture is saved at its own size, as the command's picture", async (t) => {
  const page = await open(t, { hash: "#device=cxa2150aq-4x3-monitor" });
  await page.evaluate((bytes) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(bytes)], "still.png"));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, [...readFileSync(file("still.png"))]);
  await shows(page, "the picture's blue bar", isBlue, [0.42, 0.3]);
  const name = await saved(page, () => page.click("#snapshot"));
  shell("$RASTERCHIP render still.png -o command.png --device cxa2150aq-4x3-monitor --size 640x480");
  assert.ok(psnr(pixels(name), pixels("command.png")) > 40);
});

test("the address and a preset each hold the settings", async (t) => {
  const page = await open(t, { hash: "#look=rented-tape" });
  await page.fill("#knobs-knob-color", "0.8");
  await page.click("summary");
  await page.fill("#search", "tint");
  await page.fill("#decoder-tint", "20");
  await page.selectOption("#via-console", "snes");
  await until("the address", () => hashOf(page).includes("snes"));
  const name = await saved(page, () => page.click("#save-preset"));
  const text = readFileSync(file(name), "utf8");
  shell(`$RASTERCHIP render still.png -o a.png --size 64x48 --preset ${name}`);
  shell("$RASTERCHIP render still.png -o b.png --size 64x48 --look rented-tape --via snes,vhs --set knob-color=0.8 --set tint=20");
  assert.deepEqual(pixels("a.png"), pixels("b.png"));

  const presetOf = async (other) => readFileSync(file(await saved(other, () => other.locator("#save-preset").dispatchEvent("click"))), "utf8");
  assert.equal(await presetOf(await open(t, { hash: hashOf(page) })), text);
  await page.selectOption("#device", "cxa3503r-lcx033");
  writeFileSync(file("mine.toml"), Buffer.from(`\ufeff${text}`, "utf16le"));
  await page.setInputFiles("#file", file("mine.toml"));
  await until("the preset's device", () => hashOf(page).includes("look=rented-tape"));
  assert.equal(await presetOf(await open(t, { hash: hashOf(page) })), text);
});

test("whatever goes wrong gets a plain message, and text stays text", async (t) => {
  const markup = "<img src=x onerror=reportError(1)>";
  const page = await open(t, { hash: `#look=${encodeURIComponent(markup)}&%E0%A4` });
  await told(page, `The settings in this address cannot be used: unknown look "${markup}"`);
  await page.click("#camera");
  await told(page, /Cannot use the camera: \w+/);
  for (const [name, contents, cause] of [
    [`${markup}.mp4`, "These are words.", "this browser does not know its format"],
    ["big.toml", "#".repeat(70_000), "it is longer than 65536 bytes"],
    ["odd.toml", `version = 1\nchip = "an5163k"\n[fields]\n"${markup}" = 1`, `unknown field "${markup}"`],
    ["far.toml", 'version = 1\nchip = "an5163k"\ndisplay = "mine.toml"', "mine.toml"],
  ]) {
    await page.setInputFiles("#file", { name, mimeType: "", buffer: Buffer.from(contents) });
    await told(page, `${name}: `);
    assert.ok((await page.textContent("#notice")).includes(cause), await page.textContent("#notice"));
  }
  await page.goto(`${address}#osd=${encodeURIComponent("<B>HI</B>")}`);
  await until("the characters", async () => (await page.inputValue("#device-osd")) === "<B>HI</B>");
  assert.equal(await page.locator("img, b").count(), 0);
  await told(await open(t, { isReady: false, before: () => (WebAssembly.validate = () => false) }), "This browser is too old");
});

test("an animated GIF moves", async (t) => {
  shell("convert -delay 100 -size 64x48 xc:blue xc:red two.gif");
  const page = await open(t, { hash: "#look=pocket-lcd" });
  await page.setInputFiles("#file", file("two.gif"));
  for (const holds of [isBlue, isRed, isBlue]) await shows(page, "the next frame", holds, [0.5, 0.1]);
});

test("the split view shows the source, and the magnifier single dots", async (t) => {
  const page = await open(t, { hash: "#look=studio-monitor&knob-color=0" });
  await page.setInputFiles("#file", file("blue.png"));
  await page.selectOption("#view", "split");
  await shows(page, "the source at the left", ([red, , blue]) => red === 0 && blue === 255, [0.2, 0.5]);
  assert.ok(!isBlue(await colour(page, [0.8, 0.5])));
  await page.selectOption("#view", "magnifier");
  await until("a quarter of 1920 columns", async () => (await page.getAttribute("#screen", "width")) === "480");
});

test("with no screen the picture has the input's shape, and a look's camera is in its menu", async (t) => {
  shell("convert -size 360x640 xc:blue tall.png");
  const page = await open(t, { hash: "#look=vhs-camcorder" });
  await page.setInputFiles("#file", file("tall.png"));
  const shape = () => page.locator("#screen").evaluate(({ width, height }) => width / height);
  await until("an upright picture", async () => Math.abs((await shape()) - 9 / 16) < 0.01);
  await shows(page, "blue up to the side", isBlue, [0.04, 0.5]);
  assert.equal(await page.inputValue("#via-camera"), "camera");
});

test("it works by keyboard at a phone's width", async (t) => {
  const page = await open(t, { viewport: { width: 360, height: 700 }, isMobile: true });
  const tabTo = (text) => until(text, async () => {
    await page.keyboard.press("Tab");
    return (await page.evaluate(() => document.activeElement.id || document.activeElement.textContent)) === text;
  });
  for (const [text, key] of [["Camcorder", "Enter"], ["knobs-knob-hue", "End"], ["Devices and registers", "Enter"]]) {
    await tabTo(text);
    await page.keyboard.press(key);
    if (text === "Camcorder") await until("the look", () => hashOf(page) === "#look=camcorder");
  }
  await until("the knob", () => hashOf(page) === "#look=camcorder&knob-hue=1");
  assert.ok(await page.locator("#registers").isVisible());
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
});

test("a slow machine loses rows before frames, says so, and gets them back", async (t) => {
  const page = await open(t, { isReady: false, before: () => delete window.OffscreenCanvas });
  const said = await page.evaluate(async () => {
    const pace = new (await import("./pace.js")).Pace(33);
    return [[10, 0], [45, 0], [200, 0], [10, 0], [10, 90]].map(([msAtFullSize, fixedMs]) => {
      for (let frame = 0; frame < 100; frame++) pace.note(1080, fixedMs + msAtFullSize * (0.25 + 0.75 * (pace.rows(1080) / 1080) ** 2), fixedMs);
      return pace.describe(1080);
    });
  });
  assert.deepEqual(said, [
    "The picture has 1080 rows.",
    "The picture is lowered from 1080 to 810 rows while it moves.",
    "The picture is lowered from 1080 to 480 rows while it moves, at 13 frames a second. An export loses none.",
    "The picture has 1080 rows.",
    "The picture has 1080 rows, at 10 frames a second. An export loses none.",
  ]);
});

test("a still has the screen's own pixels, however slow the machine is", async (t) => {
  const page = await open(t, { hash: "#look=distant-station", deviceScaleFactor: 2 });
  await page.locator("#status", { hasText: "lowered" }).waitFor();
  await page.setInputFiles("#file", file("still.png"));
  const isFull = ({ width, height, clientWidth, clientHeight }) => Math.abs(Math.max(width / clientWidth, height / clientHeight) - 2) < 0.01;
  await until("the full size", () => page.locator("#screen").evaluate(isFull));
});

test("WebGL draws the processor's picture, and gives way to it when its context is lost", async (t) => {
  const page = await open(t, { isReady: false, before: () => delete window.OffscreenCanvas });
  // This worker loses its context when it is told to, ahead of the simulator's own calls.
  served.set("losing.js", `const get = OffscreenCanvas.prototype.getContext;
    OffscreenCanvas.prototype.getContext = function (kind, wishes) {
      const context = get.call(this, kind, wishes);
      if (kind === "webgl2") self.lose = () => context.getExtension("WEBGL_lose_context").loseContext();
      return context;
    };
    addEventListener("message", ({ data }) => data.job === "lose" && self.lose());
    ${readFileSync(join(SITE, "worker.js"))}`);
  const cases = [["look=old-tv", 1000, 720], ["look=camcorder", 1000, 720], ["look=vhs", 1000, 720], ["look=vhs-worn", 200, 90], ["look=pocket-lcd&display=none", 640, 700]];
  for (const [name, ...size] of cases) {
    const shown = await page.evaluate(async ([name, size, still]) => {
      const { compile, Engine } = await import("./engine.js");
      const all = [];
      for (const way of ["processor", "gpu", "lost"]) {
        const engine = new Engine("losing.js");
        await engine.run("start", await compile());
        if (way !== "processor" && !(await engine.run("useGpu", false))) throw new Error("there is no WebGL");
        await engine.run("request", { kind: "open", pairs: [...new URLSearchParams(name)] });
        if (way === "lost") await engine.run("lose");
        const { picture, signalMs } = await engine.run("show", await createImageBitmap(new Blob([new Uint8Array(still)])), 0, 0, size);
        const canvas = Object.assign(document.createElement("canvas"), { width: size[0], height: size[1] });
        // Only the processor's picture has alpha around the glass, so the colours alone are compared.
        canvas.getContext("2d").drawImage(picture, 0, 0);
        all.push([canvas.toDataURL(), signalMs !== null]);
      }
      return all;
    }, [name, size, [...readFileSync(file("still.png"))]]);
    const [processor, gpu, lost] = shown.map(([url]) => (writeFileSync(file("page.png"), Buffer.from(url.split(",")[1], "base64")), pixels("page.png")));
    t.diagnostic(`${name}: ${psnr(processor, gpu).toFixed(1)} dB`);
    assert.deepEqual(shown.map(([, isShaded]) => isShaded), [false, true, false]);
    assert.ok(psnr(processor, gpu) > 45 && processor.equals(lost));
  }
});

test("it works offline after one visit, and a new version replaces the old one when it is asked to", async (t) => {
  const page = await open(t, { serviceWorkers: "allow" });
  const caches = () => page.evaluate(() => window.caches.keys());
  await until("the service worker", () => page.evaluate(() => navigator.serviceWorker.controller !== null));
  const [old] = await caches();
  assert.deepEqual((await (await page.context().newCDPSession(page)).send("Page.getAppManifest")).errors, []);

  served.set("*", null);
  await page.goto(`${address}?again#look=vhs`);
  await page.locator("#status", { hasText: "rows" }).waitFor();
  await page.click("#export");
  await page.locator("#export-note", { hasText: "frames a second" }).waitFor();
  served.clear();

  const text = (name) => readFileSync(join(SITE, name), "utf8");
  served.set("service-worker.js", text("service-worker.js").replaceAll(old.slice(-16), "next")).set("index.html", text("index.html").replace("<h1>", "<h1>New "));
  t.after(() => served.clear());
  await page.reload();
  await page.locator("#update").waitFor();
  assert.equal(await page.textContent("h1"), "rasterchip");
  await page.click("#update");
  await page.locator("h1", { hasText: "New" }).waitFor();
  assert.deepEqual(await caches(), [old.replace(/\w{16}$/, "next")]);
});

test("all that loads before the first picture is under 1.5 MB when it is compressed", async (t) => {
  const before = requests.length;
  await open(t);
  const names = new Set(requests.slice(before).map((url) => url.slice(1) || "index.html").filter((name) => readdirSync(SITE).includes(name)));
  const bytes = [...names].reduce((sum, name) => sum + gzipSync(readFileSync(join(SITE, name))).length, 0);
  t.diagnostic(`${bytes} bytes`);
  assert.ok(bytes > 200_000 && bytes < 1_500_000, `${bytes} bytes`);
});
