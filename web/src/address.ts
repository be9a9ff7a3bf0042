/** The settings in the page's address, after its `#`, which a browser never sends to a server. */

import type { Pairs } from "./protocol.js";

const MOST_CHARACTERS = 16_384;

export function readAddress(): Pairs {
  if (location.hash.length > MOST_CHARACTERS) throw new Error(`it is longer than ${MOST_CHARACTERS} characters`);
  return [...new URLSearchParams(location.hash.slice(1))];
}

export function addressOf(pairs: Pairs): string {
  return new URL(`#${new URLSearchParams(pairs).toString()}`, location.href).href;
}

let timer = 0;
let waiting: string | undefined;

function flush(): void {
  clearTimeout(timer);
  if (waiting !== undefined) history.replaceState(null, "", waiting);
  waiting = undefined;
}

/** Changes the address. Safari refuses more than a few changes a second, so this waits until a slider rests. */
export function writeAddress(pairs: Pairs): void {
  clearTimeout(timer);
  [waiting, timer] = [addressOf(pairs), setTimeout(flush, 300)];
}

/** Goes on to a new address, from which Back returns. */
export function visit(pairs: Pairs): void {
  flush();
  if (addressOf(pairs) !== location.href) history.pushState(null, "", addressOf(pairs));
}

/** Does some work whenever the user has gone to another address of the page. */
export function onArrival(work: () => void): void {
  addEventListener("hashchange", () => {
    waiting = undefined;
    work();
  });
}
