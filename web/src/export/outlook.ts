/** What an export will give, in words, before it starts. */

import { clockText } from "../dom.js";
import { pictureBits, SOUND_BITS, type Facts, type Offer, type Order } from "./order.js";

/** Whether a browser can carry out an order of some seconds, and what it will give or why not. The second offer is for the other container. */
export function outlook({ container, size, stored, mostBytes }: Order, seconds: number, facts: Facts, [offer, otherOffer]: [Offer, Offer]): [boolean, string] {
  const [own, other] = container === "mp4" ? ["MP4", "WebM"] : ["WebM", "MP4"];
  if (!offer.video) {
    return [false, `This browser cannot write ${own} at this size. ${otherOffer.video ? `It can write ${other}, with ${otherOffer.video}.` : "Try a smaller one."}`];
  }
  const bytesASecond = (pictureBits(size, facts.rate) + SOUND_BITS) / 8;
  const holder = stored ? "The browser's storage" : "This browser holds the video in memory, which";
  const limit = `${holder} has room for ${Math.floor(mostBytes / bytesASecond / 6) / 10} minutes at this size.`;
  if (seconds * bytesASecond > mostBytes) return [false, `${limit} Choose a shorter range or a smaller size.`];
  const sound = {
    none: "no sound",
    unreadable: "no sound, since this browser cannot decode the video's",
    read: offer.sound ? `${offer.sound} sound` : `no sound, since this browser has no codec for it${otherOffer.sound ? ` but in ${other}` : ""}`,
  }[facts.sound];
  const [rate, megabytes] = [Number(facts.rate.toFixed(2)), Math.ceil((seconds * bytesASecond) / 1e6)];
  return [true, `${clockText(seconds)} of ${offer.video} at ${rate} frames a second, with ${sound}. It takes up to about ${megabytes} MB. ${limit}`];
}
