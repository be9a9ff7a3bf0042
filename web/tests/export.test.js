// Exports and recordings in Chromium, as FFmpeg reads them.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { test } from "node:test";

import { check, planes, probe } from "./clip.js";
import { file, hashOf, isBlue, isRed, open, psnr, saved, shell, shows, told, until } from "./helpers.js";

async function prepare(page, choices = {}) {
  if (!(await page.isVisible("#exporter"))) await page.click("#export");
  await until("the choices", () => page.isEnabled("#export-format"));
  for (const [id, value] of Object.entries(choices)) await page.selectOption(`#export-${id}`, value);
}

async function exported(page, choices) {
  await prepare(page, choices);
  return saved(page, () => page.click("#export-begin"));
}

async function withClip(t, hash, options) {
  const page = await open(t, { hash, ...options });
  await page.setInputFiles("#file", file("clip.mp4"));
  await page.locator("#time", { hasText: "/ 0:02.0" }).waitFor();
  return page;
}

test("under load and hidden, an export has every frame, the tape's sound and the command's picture", async (t) => {
  const page = await withClip(t, "#look=rented-tape");
  await prepare(page, { size: "640x480" });
  const hogs = [0, 1].map(() => spawn("sh", ["-c", "while :; do :; done"]));
  t.after(() => hogs.forEach((hog) => hog.kill()));
  // The page's own thread gets no timer and no animation frame from here on.
  const name = await saved(page, () => page.evaluate(async () => {
    Object.defineProperty(document, "hidden", { value: true });
    const begin = document.getElementById("export-begin");
    while (begin.disabled) await new Promise((wake) => setTimeout(wake, 50));
    window.setTimeout = window.requestAnimationFrame = () => 0;
    begin.click();
  }));
  hogs.forEach((hog) => hog.kill());
  const sound = check(name, 50, 1);
  assert.ok(sound.subarray(9600, 40_000).some((it) => Math.abs(it) > 1e-3), "the tape hisses");
  shell("$RASTERCHIP render clip.mp4 -o command.mkv --look rented-tape --scaling fill --size 640x480 --fps source --codec ffv1 --chroma 420 --depth 8");
  const db = psnr(planes(name), planes("command.mkv"));
  t.diagnostic(`${db.toFixed(1)} dB`);
  assert.ok(db > 35, `${db} dB`);
});

test("a range goes through the aerial into a WebM, in memory where there is no storage", async (t) => {
  const page = await withClip(t, "#device=an5163k-aerial", { before: () => delete FileSystemFileHandle.prototype.createWritable });
  await page.click("#pause");
  for (const [share, mark] of [["0.4", "#mark-start"], ["0.7", "#mark-end"]]) {
    await page.fill("#position", share);
    await page.click(mark);
  }
  await prepare(page, { format: "webm", size: "640x480" });
  await page.locator("#export-note", { hasText: /0:00.6 of VP9 .* in memory, which has room for [\d.]+ minutes/ }).waitFor();
  check(await exported(page), 15, 0.2);
});

test("keys move the timeline, Enter begins an export that is named for its file, and Back closes its choices", async (t) => {
  const page = await withClip(t, "#look=pocket-lcd");
  const time = (text) => page.locator("#time", { hasText: `${text} /` }).waitFor();
  await page.press("#position", " ");
  await page.fill("#position", "0.25");
  await time("0:00.5");
  await page.press("#position", "ArrowUp");
  await time("0:01.5");

  await prepare(page, { size: "640x480" });
  await page.locator("#export-to").selectText();
  await page.keyboard.type("0.2");
  const name = await saved(page, () => page.press("#export-to", "Enter"));
  assert.deepEqual([name, probe(name, "stream=nb_read_frames").streams[0].nb_read_frames], ["clip-pocket-lcd.mp4", "5"]);

  await page.click("#looks button:has-text('Old TV')");
  await until("the look", () => hashOf(page) === "#look=old-tv");
  await prepare(page);
  await page.goBack();
  await page.locator("#exporter").waitFor({ state: "hidden" });
});

test("an export shows its progress and can be cancelled, and a missing codec is named", async (t) => {
  const page = await withClip(t, "#look=pocket-lcd");
  page.on("download", () => assert.fail("a file was saved"));
  await prepare(page, { size: "2880x2160" });
  await page.click("#export-begin");
  await page.locator("#export-note", { hasText: /% done, and about \d+:\d\d left/ }).waitFor();
  await page.click("#export-cancel");
  await page.locator("#exporter").waitFor({ state: "hidden" });

  await page.route("**/export.js", async (route) => {
    const refusal = "const ask = VideoEncoder.isConfigSupported; VideoEncoder.isConfigSupported = async (it) => it.codec === 'vp8' ? ask(it) : {};";
    await route.fulfill({ contentType: "text/javascript", body: refusal + (await (await route.fetch()).text()) });
  });
  await prepare(page);
  await page.locator("#export-note", { hasText: "This browser cannot write MP4 at this size. It can write WebM, with VP8." }).waitFor();
  assert.ok(await page.isDisabled("#export-begin"));
});

test("an upright photograph makes a short clip, and a turned video comes out upright", async (t) => {
  shell(`convert -size 90x160 xc:blue tall.png
         ffmpeg -v error -f lavfi -i color=red:s=80x90:d=0.2 -f lavfi -i color=blue:s=80x90:d=0.2 -lavfi hstack flat.mp4
         ffmpeg -v error -i flat.mp4 -c copy -metadata:s:v rotate=90 turned.mp4`);
  const page = await open(t, { hash: "#look=vhs" });
  await page.setInputFiles("#file", file("tall.png"));
  await shows(page, "the photograph", isBlue);
  await prepare(page);
  await page.fill("#export-to", "0.5");
  assert.deepEqual(probe(await exported(page), "stream=width,height,nb_read_frames").streams, [{ width: 90, height: 160, nb_read_frames: "15" }]);

  await page.setInputFiles("#file", file("turned.mp4"));
  await page.locator("#time", { hasText: "/ 0:00.2" }).waitFor();
  const halves = (name) => [...shell(`ffmpeg -v error -i ${name} -frames 1 -vf format=gbrp,scale=1:2:flags=area -pix_fmt rgb24 -f rawvideo -`)];
  for (const name of ["turned.mp4", await exported(page)]) assert.ok(isBlue(halves(name).slice(0, 3)) && isRed(halves(name).slice(3)), name);
});

test("a camera records with its sound, even if Record is pressed twice", async (t) => {
  const page = await open(t, { hash: "#look=pocket-lcd", permissions: ["camera", "microphone"] });
  await page.click("#camera");
  await page.dblclick("#record");
  await page.locator("#exporter").waitFor();
  const name = await exported(page, { size: "640x480" });
  const { streams, format } = probe(name, "stream=codec_type,width:format=duration");
  assert.deepEqual(streams, [{ codec_type: "video", width: 640 }, { codec_type: "audio" }]);
  assert.ok(format.duration > 0.3, `it lasts ${format.duration} s`);
  await told(page, `Saved ${name}`);
});

test("a recording keeps the frames that its encoder still holds at Stop", async (t) => {
  // This recorder catches up only while it is paused, and loses what it holds when it stops, as Chromium's does on a busy machine.
  const before = () => {
    window.MediaRecorder = class extends MediaRecorder {
      set ondataavailable(take) {
        const held = (window.held = []);
        super.ondataavailable = (event) => {
          if (this.state === "inactive" && held.length === 0) take(event);
          else if (event.data.size > 0) held.push(event);
          if (this.state === "paused") held.splice(0, 1).forEach(take);
        };
      }
    };
  };
  const page = await open(t, { hash: "#look=pocket-lcd", permissions: ["camera", "microphone"], before });
  await page.click("#camera");
  await page.click("#record");
  await until("two late parts", () => page.evaluate(() => window.held?.length > 1));
  await page.click("#record");
  await page.locator("#record[aria-pressed=false]").waitFor({ state: "attached" });
  assert.equal(await page.evaluate(() => window.held.length), 0);
  await page.locator("#exporter").waitFor();
});

test("a camera that is turned while it records is exported to its end", async (t) => {
  const before = () => {
    const pen = Object.assign(document.createElement("canvas"), { width: 320, height: 240 }).getContext("2d");
    window.turn = () => Object.assign(pen.canvas, { width: 240, height: 320 });
    setInterval(() => Object.assign(pen, { fillStyle: pen.canvas.width === 320 ? "red" : "blue" }).fillRect(0, 0, 320, 320), 50);
    navigator.mediaDevices.getUserMedia = async () => pen.canvas.captureStream();
  };
  const page = await open(t, { hash: "#look=vhs", before });
  const timer = (hasText) => page.locator("#record", { hasText }).waitFor();
  await page.click("#camera");
  await page.click("#record");
  await timer(/0:0[1-9]/);
  await page.evaluate(() => window.turn());
  await shows(page, "the turned camera", isBlue);
  await page.waitForTimeout(1000);
  await page.click("#record");
  await page.locator("#exporter").waitFor();
  const middles = [...shell(`ffmpeg -v error -i ${await exported(page)} -vf crop=16:16,format=gbrp,scale=1:1:flags=area -pix_fmt rgb24 -f rawvideo -`)];
  assert.ok(isRed(middles.slice(0, 3)) && isBlue(middles.slice(-3)), `${middles}`);
});

test("a playing video's sound goes through the tape", async (t) => {
  const before = () => {
    const connect = AudioNode.prototype.connect;
    AudioWorkletNode.prototype.connect = function (next) {
      connect.call(this, (window.ear = this.context.createAnalyser()));
      return connect.call(this, next);
    };
  };
  const page = await open(t, { hash: "#look=vhs", before });
  await page.click("#card");
  await page.setInputFiles("#file", file("clip.mp4"));
  const level = () => page.evaluate(() => {
    const samples = new Float32Array(2048);
    window.ear?.getFloatTimeDomainData(samples);
    return Math.max(...samples);
  });
  await until("the beep", async () => (await level()) > 0.1);
  await until("hiss in the silence", async () => ((peak) => peak > 1e-3 && peak < 0.05)(await level()));
});
