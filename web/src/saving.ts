/** Hands files to the user. */

import { make } from "./dom.js";

export function download(contents: Blob, name: string): void {
  const href = URL.createObjectURL(contents);
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The name of a saved file, without its extension. */
export function savedName(source: File | undefined, look: string): string {
  return source ? `${source.name.replace(/\.\w+$/, "")}-${look}` : look;
}

export async function savePicture(picture: ImageBitmap, name: string): Promise<void> {
  const canvas = new OffscreenCanvas(picture.width, picture.height);
  canvas.getContext("2d")?.drawImage(picture, 0, 0);
  picture.close();
  download(await canvas.convertToBlob(), `${name}.png`);
}
