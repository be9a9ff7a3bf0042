// The WebAssembly's time over the native code's, on one thread each, for 640 × 480 frames shown at
// 960 × 720. The two take turns in short rounds, and each one's best round counts.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";

import { SITE, start } from "./browser.js";

const [ROUNDS, FRAMES, MOST_RATIO, MOST_LEFT] = [7, 12, 2, 0.5];
const MODULES = ["relaxed-simd", "simd128"];
const [native, ...chosen] = process.argv.slice(2);
const LOOKS = chosen.length ? chosen : ["camcorder", "pocket-lcd", "studio-monitor", "old-tv", "rented-tape", "distant-station"];

async function inBrowser([module, look, frames, isShaded = false]) {
  const wasm = (window[module] ??= (await WebAssembly.instantiate(await (await fetch(`${module}.wasm`)).arrayBuffer(), { gpu: { call() {} } })).instance.exports);
  const give = (bytes) => {
    const address = wasm.input(bytes.length);
    new Uint8Array(wasm.memory.buffer).set(bytes, address);
  };
  wasm.use_gpu(isShaded);
  give(new TextEncoder().encode(JSON.stringify({ kind: "open", pairs: [["device", look]] })));
  if (wasm.request() < 0) throw new Error(`no look ${look}`);
  give(Uint8Array.from({ length: 4 * 640 * 480 }, (_, at) => (at % 4 === 3 ? 255 : at % 251)));
  let began;
  for (let number = 0; number < frames + 3; number++) {
    if (number === 3) began = performance.now();
    if (wasm.show(640, 480, number, 0, 960, 720) < 0) throw new Error("no picture");
  }
  return (performance.now() - began) / frames;
}

const { browser, address, stop } = await start();
const page = await browser.newPage();
await page.goto(`${address}icon.svg`);
for (const look of LOOKS) {
  const best = { native: Infinity, "relaxed-simd": Infinity, simd128: Infinity };
  for (let round = 0; round < ROUNDS; round++) {
    best.native = Math.min(best.native, Number(execFileSync(native, [look, FRAMES], { encoding: "utf8" })));
    for (const module of MODULES) best[module] = Math.min(best[module], await page.evaluate(inBrowser, [module, look, FRAMES]));
  }
  const verdict = (ratio) => `${ratio.toFixed(2)} × (≤ ${MOST_RATIO} ${ratio <= MOST_RATIO ? "met" : "MISSED"})`.padEnd(22);
  const ratios = MODULES.map((module) => `${module} ${verdict(best[module] / best.native)}`);
  console.log(`${look.padEnd(16)} native ${best.native.toFixed(1).padStart(4)} ms   ${ratios.join("")}`);
}
// With WebGL's calls taken out, against the processor's drawing.
for (const [look, other] of chosen.length ? [] : [["old-tv", "old-tv"], ["vhs", "rented-tape"]]) {
  let [left, whole] = [Infinity, Infinity];
  for (let round = 0; round < ROUNDS; round++) {
    left = Math.min(left, await page.evaluate(inBrowser, [MODULES[0], look, FRAMES, true]));
    whole = Math.min(whole, await page.evaluate(inBrowser, [MODULES[0], other, FRAMES]));
  }
  const verdict = `(≤ ${MOST_LEFT} ${left / whole <= MOST_LEFT ? "met" : "MISSED"})`;
  console.log(`With a GPU, ${look} leaves ${left.toFixed(1)} ms: ${(left / whole).toFixed(2)} of ${other} without one ${verdict}`);
}
for (const module of MODULES) console.log(`${module}.wasm is ${(gzipSync(readFileSync(`${SITE}/${module}.wasm`)).length / 1e6).toFixed(2)} MB with gzip.`);
await stop();
