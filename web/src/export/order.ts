/** What the page and the worker that exports say to each other. */

import type { Pairs, Size } from "../protocol.js";

/** What is exported: a video, a still or moving picture, or the test card. */
export type Origin = { kind: "video" | "picture"; file: File } | { kind: "card" };

export interface Facts {
  size: Size;
  /** Its frames a second. */
  rate: number;
  /** Its length, unless it can go on for ever. */
  seconds: number | null;
  sound: "none" | "read" | "unreadable";
}

export type Container = "mp4" | "webm";

/** The codecs that a browser can put into a container, in words. It may have none for either. */
export interface Offer {
  video: string | null;
  sound: string | null;
}

export interface Order {
  pairs: Pairs;
  container: Container;
  size: Size;
  range: [number, number];
  /** The name of the file in the browser's storage. Without one, the video is held in memory. */
  stored: string | null;
  mostBytes: number;
}

export interface ExportJobs {
  open(module: WebAssembly.Module, origin: Origin): Promise<Facts>;
  offer(container: Container, size: Size): Promise<Offer>;
  /** Reports its progress. */
  write(order: Order): Promise<Blob>;
}

export const SOUND_BITS = 192_000;

/** The most bits a second that a picture is given. Noise and a mask need many. */
export function pictureBits([width, height]: Size, rate: number): number {
  return Math.round(Math.min(80e6, Math.max(4e6, width * height * rate)));
}
