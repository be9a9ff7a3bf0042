// Writes the page's scripts and files into a folder that has the two modules: node bundle.js FOLDER
import { createHash } from "node:crypto";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

import { build } from "esbuild";

const outdir = process.argv[2];
const common = { bundle: true, minify: true, target: "es2021", outdir, logLevel: "warning" };
const copies = {
  "portrait.jpg": "../docs/images/portrait.jpg",
  "icon.svg": "../preview/data/rasterchip-preview.svg",
  "mediabunny-licence.txt": "node_modules/mediabunny/LICENSE",
  ...Object.fromEntries(readdirSync("page").map((name) => [name, join("page", name)])),
};
// The tests load the last two by themselves.
const entryPoints = { main: "src/main.ts", worker: "src/worker.ts", detour: "src/detour.ts", export: "src/export/worker.ts", engine: "src/engine.ts", pace: "src/pace.ts" };

for (const [name, from] of Object.entries(copies)) cpSync(from, join(outdir, name));
await build({ ...common, format: "esm", entryPoints });

const files = [...Object.keys(copies), ...Object.keys(entryPoints).map((name) => `${name}.js`)];
const hash = createHash("sha256");
for (const name of [...files, "simd128.wasm", "relaxed-simd.wasm"]) hash.update(readFileSync(join(outdir, name)));
const define = { VERSION: JSON.stringify(hash.digest("hex").slice(0, 16)), FILES: JSON.stringify(files.filter((name) => name !== "index.html")) };
await build({ ...common, format: "iife", entryPoints: ["src/service-worker.ts"], define });
