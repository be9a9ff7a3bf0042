/** Installs the service worker, and offers a new version once it has arrived whole. */

import { find, on } from "./dom.js";

export async function workOffline(): Promise<void> {
  // Only a secure page has one, and a private window may refuse it. The page works without.
  const registration = "serviceWorker" in navigator ? await navigator.serviceWorker.register("service-worker.js").catch(() => undefined) : undefined;
  if (!registration) return;
  const [button, wasServed] = [find("update", HTMLElement), navigator.serviceWorker.controller !== null];
  const offer = (): void => void (button.hidden &&= !(registration.waiting && registration.active));
  const watch = (): void => registration.installing?.addEventListener("statechange", offer);
  registration.onupdatefound = watch;
  [watch, offer].forEach((work) => work());

  let isAsked = false;
  on("update", () => {
    isAsked = true;
    if (registration.waiting) registration.waiting.postMessage("take over");
    else location.reload();
  });
  // Another tab may have asked, while this one is in the middle of its work.
  navigator.serviceWorker.oncontrollerchange = () => (isAsked ? location.reload() : (button.hidden &&= !wasServed));
}
