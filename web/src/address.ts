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

/** Safari refuses more than a few changes a second, so this waits until a slider rests. */
export function writeAddress(pairs: Pairs): void {
  clearTimeout(timer);
  timer = setTimeout(() => history.replaceState(null, "", addressOf(pairs)), 300);
}
