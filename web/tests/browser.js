// Serves the built site on the loopback address, and opens it in Chromium.
import { execFileSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { basename, extname, join } from "node:path";

import { chromium } from "playwright-core";
import { launch } from "puppeteer-core";

export const SITE = process.env.SITE;
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };
const FLAGS = ["--use-fake-device-for-media-stream", "--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"];

const found = (program) => execFileSync("sh", ["-c", `command -v ${program}`], { encoding: "utf8" }).trim();

/** Opens the system's own Firefox, which Playwright cannot drive, with a fake camera and no name lookups. */
export function startFirefox() {
  const extraPrefsFirefox = { "media.navigator.streams.fake": true, "media.navigator.permission.disabled": true, "network.dns.disabled": true };
  return launch({ browser: "firefox", executablePath: process.env.FIREFOX ?? found("firefox-esr"), extraPrefsFirefox });
}

export async function start() {
  // What is served in place of a file. Under "*", nothing is, as if the network were down.
  const [requests, served] = [[], new Map()];
  const server = createServer(async ({ url }, response) => {
    requests.push(url);
    if (served.has("*")) return response.destroy();
    const name = url.replace(/\?.*/, "").endsWith("/") ? "index.html" : basename(url);
    const bytes = served.get(name) ?? await readFile(join(SITE, name)).catch(() => null);
    response.writeHead(bytes ? 200 : 404, { "Content-Type": TYPES[extname(name)] ?? "application/octet-stream" }).end(bytes);
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  const executablePath = process.env.CHROMIUM ?? found("chromium");
  const browser = await chromium.launch({ executablePath, args: FLAGS });
  const stop = () => browser.close().then(() => server.close());
  return { browser, requests, served, stop, address: `http://127.0.0.1:${server.address().port}/` };
}
