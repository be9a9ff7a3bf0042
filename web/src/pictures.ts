/** Opens pictures, still or moving, on any thread. */

import type { Size } from "./protocol.js";

/** A frame of a GIF that states no time, or a very short one, lasts as long as browsers show it. */
const [SHORTEST_S, USUAL_S] = [0.011, 0.1];

/** The largest size of a picture's shape that is within another. */
export function within([width, height]: Size, most: Size): Size {
  const scale = Math.min(1, most[0] / width, most[1] / height);
  return [Math.max(1, Math.round(width * scale)), Math.max(1, Math.round(height * scale))];
}

export function shrunk(image: ImageBitmapSource, size: Size, most: Size): Promise<ImageBitmap> {
  const [resizeWidth, resizeHeight] = within(size, most);
  return createImageBitmap(image, resizeWidth < size[0] ? { resizeWidth, resizeHeight, resizeQuality: "medium" } : {});
}

export interface Animation {
  count: number;
  /** The frame with an index, and the seconds that it lasts. */
  frame(index: number): Promise<[VideoFrame, number]>;
  close(): void;
}

/** Opens an animated GIF, PNG or WebP. It gives nothing for any other file, or if the browser cannot. */
export async function animation(file: File): Promise<Animation | null> {
  if (!("ImageDecoder" in self) || !(await ImageDecoder.isTypeSupported(file.type))) return null;
  const decoder = new ImageDecoder({ type: file.type, data: await file.arrayBuffer() });
  const count = await Promise.all([decoder.tracks.ready, decoder.completed]).then(() => decoder.tracks.selectedTrack?.frameCount ?? 0, () => 0);
  if (count < 2) {
    decoder.close();
    return null;
  }
  const frame = async (frameIndex: number): Promise<[VideoFrame, number]> => {
    const { image } = await decoder.decode({ frameIndex });
    const seconds = (image.duration ?? 0) / 1e6;
    return [image, seconds < SHORTEST_S ? USUAL_S : seconds];
  };
  return { count, frame, close: () => decoder.close() };
}
