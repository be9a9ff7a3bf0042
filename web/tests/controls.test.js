// The page's controls, in Chromium.
import assert from "node:assert/strict";
import { test } from "node:test";

import { colour, file, hashOf, isBlue, open, saved, shows, told, until } from "./helpers.js";

const reaches = (page, hash) => until(hash, () => decodeURIComponent(hashOf(page)) === hash);
const PHONE = { viewport: { width: 360, height: 700 }, isMobile: true, hasTouch: true };

test("Back and Forward move between looks, and undo and redo between changes", async (t) => {
  const page = await open(t, { hash: "#look=studio-monitor" });
  await page.fill("#knobs-knob-color", "0.8");
  await page.getByRole("button", { name: "Camcorder", exact: true }).click();
  await reaches(page, "#look=camcorder");
  await page.goBack();
  await until("the knob", async () => (await page.inputValue("#knobs-knob-color")) === "0.8");
  await page.goForward();
  await page.locator("#looks [aria-pressed=true]", { hasText: "Camcorder" }).waitFor();

  await page.fill("#knobs-knob-hue", "0.1");
  await page.selectOption("#scaling", "fit");
  await reaches(page, "#look=camcorder&knob-hue=0.1&scaling=fit");
  await page.click("#undo");
  await page.keyboard.press("Control+z");
  await reaches(page, "#look=camcorder");
  await page.click("#redo");
  await reaches(page, "#look=camcorder&knob-hue=0.1");
});

test("a preset restores the look, the knobs, the scaling and the keyframes", async (t) => {
  const hash = "#look=rented-tape&wear=0@0,1@2&knob-color=0.7&scaling=fit";
  const page = await open(t, { hash });
  const name = await saved(page, () => page.click("#save-preset"));
  await page.getByRole("button", { name: "Pocket LCD" }).click();
  await page.selectOption("#scaling", "fill");
  await reaches(page, "#look=pocket-lcd");
  await page.setInputFiles("#file", file(name));
  await reaches(page, hash);
});

test("quick choices of sources and of a device keep the tape's settings, and no menu moves", async (t) => {
  const page = await open(t, { hash: "#look=rented-tape&wear=0.9" });
  const place = () => page.locator("#via-aerial").evaluate(({ offsetTop, offsetWidth }) => [offsetTop, offsetWidth]);
  const before = await place();
  const choose = (choices) => page.evaluate((all) => {
    for (const [id, value] of all) Object.assign(document.getElementById(id), { value }).dispatchEvent(new Event("input"));
  }, choices);
  await choose([["via-console", "snes"], ["via-aerial", "aerial"], ["via-tape", "hi8"]]);
  await until("all three", () => decodeURIComponent(hashOf(page)).includes("via=snes,hi8,aerial"));
  assert.deepEqual(await place(), before);
  await choose([["device", "cxa2150aq-4x3"], ["device", "cxa3503r-lcx033"]]);
  await until("the device", () => hashOf(page).startsWith("#device=cxa3503r-lcx033"));
  assert.match(decodeURIComponent(hashOf(page)), /via=snes,hi8&.*tracking=0.68&wear=0.9/);
  assert.ok(await page.isDisabled("#via-aerial"));
});

test("only controls that act are shown, a register resets to its aligned value, and refused text stays", async (t) => {
  const page = await open(t, { hash: "#look=vhs" });
  const shown = await page.locator("#front .control:visible label").allTextContents();
  assert.ok(shown.some((title) => /Wear/.test(title)) && !shown.some((title) => /Mask|hiss|Hi-Fi|Shutter/i.test(title)), shown.join());
  assert.equal(await page.locator("#front .control:visible :disabled").count(), 0);

  await page.click("summary");
  const aligned = await page.inputValue("#decoder-tint");
  await page.fill("#knobs-knob-hue", "0.9");
  await until("the knob", async () => (await page.inputValue("#decoder-tint")) !== aligned);
  await page.fill("#decoder-tint", "3");
  await page.getByRole("button", { name: "Reset Tint" }).click();
  await until("the aligned value", async () => (await page.inputValue("#decoder-tint")) === aligned);

  await page.fill("#device-osd", "HELLO ☃");
  await page.keyboard.press("Enter");
  await told(page, "have no '☃'");
  assert.equal(await page.inputValue("#device-osd"), "HELLO ☃");
  await page.fill("#device-osd", "HELLO");
  await page.keyboard.press("Enter");
  await page.locator("#notice").waitFor({ state: "hidden" });
});

test("keyframes play on a still, and follow the timeline", async (t) => {
  const page = await open(t, { hash: "#look=studio-monitor&knob-color=0.5@0,0.5@20,0@21" });
  await page.setInputFiles("#file", file("blue.png"));
  await page.click("#pause");
  await page.fill("#position", "0.96");
  await page.locator("#time", { hasText: "0:22.1 / 0:23.0" }).waitFor();
  await shows(page, "no colour", ([red, , blue]) => Math.abs(red - blue) < 15);
  await page.fill("#position", "0.1");
  await shows(page, "colour", isBlue);
});

test("a finger scrolls across a slider, drags it, and moves the magnifier", async (t) => {
  const page = await open(t, { hash: "#look=studio-monitor", ...PHONE });
  const touches = await page.context().newCDPSession(page);
  const swipe = async (selector, share, [across, down]) => {
    await page.locator(selector).evaluate((element) => element.scrollIntoView({ block: "end" }));
    const { x, y, width, height } = await page.locator(selector).boundingBox();
    for (let step = 0; step <= 10; step++) {
      const touchPoints = [{ x: x + share * width + (across * step) / 10, y: y + height / 2 + (down * step) / 10 }];
      await touches.send("Input.dispatchTouchEvent", { type: step ? "touchMove" : "touchStart", touchPoints });
    }
    await page.waitForTimeout(200);
    await touches.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  };
  await swipe("#knobs-knob-color", 0.9, [2, -120]);
  assert.equal(await page.inputValue("#knobs-knob-color"), "0.5");
  await swipe("#knobs-knob-contrast", 0.5, [300, 0]);
  await reaches(page, "#look=studio-monitor&knob-contrast=1");

  await page.setInputFiles("#file", file("still.png"));
  await page.selectOption("#view", "magnifier");
  await until("the magnifier", async () => (await page.getAttribute("#screen", "width")) === "480");
  const first = await colour(page);
  await swipe("#screen", 0.1, [280, 0]);
  await shows(page, "another bar", (levels) => levels.some((level, at) => Math.abs(level - first[at]) > 60));
});

test("at a phone's width the focus never lies under the picture", async (t) => {
  const page = await open(t, { hash: "#look=vhs-press-play", ...PHONE });
  await page.focus("summary");
  for (let step = 0; step < 60; step++) {
    await page.keyboard.press("Shift+Tab");
    const isInView = await page.evaluate(() => {
      const [own, stage] = [document.activeElement, document.getElementById("stage")];
      const { top, bottom } = own.getBoundingClientRect();
      return stage.contains(own) || own === document.body || (top >= stage.getBoundingClientRect().bottom - 1 && bottom <= innerHeight + 1);
    });
    assert.ok(isInView, await page.evaluate(() => document.activeElement.outerHTML));
  }
});
