/** Serves one whole version of the page from a cache. The next version waits until it is asked for, or no tab is open. */

import { moduleName } from "./modules.js";

/** The build fills these in: a hash of the site, and its files without the two modules. */
declare const VERSION: string;
declare const FILES: string[];

interface Lasting extends Event {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}

const worker = self as unknown as Record<"oninstall" | "onactivate" | "onfetch" | "onmessage", (event: Lasting) => void> & {
  registration: { scope: string };
  clients: { claim(): Promise<void> };
  skipWaiting(): Promise<void>;
};
const { scope } = worker.registration;
const prefix = `rasterchip ${scope} `;

async function install(): Promise<void> {
  const cache = await caches.open(prefix + VERSION);
  await cache.addAll(["./", ...FILES, moduleName()].map((name) => new Request(name, { cache: "no-cache" })));
}

async function activate(): Promise<void> {
  const old = (await caches.keys()).filter((name) => name.startsWith(prefix) && name !== prefix + VERSION);
  await Promise.all([...old.map((name) => caches.delete(name)), worker.clients.claim()]);
}

async function answer(request: Request): Promise<Response> {
  const address = request.url.replace(/index\.html(?=$|[?#])/, "");
  return (await caches.match(address, { cacheName: prefix + VERSION, ignoreSearch: true })) ?? fetch(request);
}

worker.oninstall = (event) => event.waitUntil(install());
worker.onactivate = (event) => event.waitUntil(activate());
worker.onmessage = () => void worker.skipWaiting();
worker.onfetch = (event) => {
  if (event.request.method === "GET" && event.request.url.startsWith(scope)) event.respondWith(answer(event.request));
};
