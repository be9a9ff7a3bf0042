/** Where frames come from: the test card, a camera, a shared screen or a file. */

import { testCard } from "./card.js";
import { make } from "./dom.js";
import { causeOf, type Size } from "./protocol.js";

/** A larger frame holds nothing that a television could show. A still only shrinks once, so it may keep more. */
const MOST_MOVING: Size = [1280, 720];
const MOST_STILL: Size = [1920, 1920];
/** How long a browser may take to open a video. */
const PATIENCE_MS = 20_000;

export interface Source {
  /** Its frame of this moment. */
  frame(): Promise<ImageBitmap>;
  stop(): void;
  /** The video, if it is a file that can be paused and sought. */
  readonly player?: HTMLVideoElement;
}

function within(image: ImageBitmapSource, [width, height]: Size, most: Size): Promise<ImageBitmap> {
  const scale = Math.min(most[0] / width, most[1] / height);
  const [resizeWidth, resizeHeight] = [Math.ceil(width * scale), Math.ceil(height * scale)];
  return createImageBitmap(image, scale < 1 ? { resizeWidth, resizeHeight, resizeQuality: "medium" } : {});
}

export async function card(): Promise<Source> {
  const draw = await testCard();
  return { frame: () => createImageBitmap(draw(performance.now() / 1000)), stop: () => undefined };
}

/** Starts a video, and gives a function for its frames. While it seeks, that gives the last one. */
async function play(video: HTMLVideoElement): Promise<Source["frame"]> {
  await new Promise((opened, failed) => {
    video.onloadeddata = opened;
    video.onerror = () => failed(new Error("this browser does not know its format, or it is damaged"));
    setTimeout(() => failed(new Error("it gives no picture")), PATIENCE_MS);
    // A browser may allow a video to start only without sound.
    video.play().catch(() => Object.assign(video, { muted: true }).play()).catch(() => undefined);
  });
  if (video.videoWidth === 0) throw new Error("it has no picture that this browser can play");
  const grab = (): Promise<ImageBitmap> => within(video, [video.videoWidth, video.videoHeight], MOST_MOVING);
  let last = await grab();
  return async () => {
    if (video.error) throw new Error("The video is damaged at this point");
    const next = await grab().catch(() => last);
    if (next !== last) last.close();
    return createImageBitmap((last = next));
  };
}

/** Plays an animated GIF, PNG or WebP. It gives nothing for any other file, or if the browser cannot. */
async function animation(file: File): Promise<Source | null> {
  if (!("ImageDecoder" in window) || !(await ImageDecoder.isTypeSupported(file.type))) return null;
  const decoder = new ImageDecoder({ type: file.type, data: await file.arrayBuffer() });
  await Promise.all([decoder.tracks.ready, decoder.completed]);
  const count = decoder.tracks.selectedTrack?.frameCount ?? 1;
  if (count < 2) {
    decoder.close();
    return null;
  }
  let [frameIndex, began] = [0, performance.now()];
  const frame = async (): Promise<ImageBitmap> => {
    const { image } = await decoder.decode({ frameIndex });
    const lengthMs = (image.duration ?? 0) / 1000;
    if (performance.now() - began >= lengthMs) [frameIndex, began] = [(frameIndex + 1) % count, Math.max(began + lengthMs, performance.now() - lengthMs)];
    return within(image, [image.displayWidth, image.displayHeight], MOST_MOVING).finally(() => image.close());
  };
  return { frame, stop: () => decoder.close() };
}

export async function file(file: File): Promise<Source> {
  const moving = await animation(file).catch(() => null);
  if (moving) return moving;
  const decoded = await createImageBitmap(file).catch(() => null);
  if (decoded) {
    const still = await within(decoded, [decoded.width, decoded.height], MOST_STILL);
    decoded.close();
    return { frame: () => createImageBitmap(still), stop: () => still.close() };
  }
  const player = make("video", { src: URL.createObjectURL(file), loop: true, playsInline: true });
  const stop = (): void => {
    URL.revokeObjectURL(player.src);
    player.removeAttribute("src");
    player.load();
  };
  try {
    return { frame: await play(player), stop, player };
  } catch (error) {
    stop();
    throw new Error(`Cannot show ${file.name}: ${causeOf(error)}`, { cause: error });
  }
}

const REFUSALS: Partial<Record<string, string>> = {
  NotAllowedError: "permission was refused. The browser's settings for this site can allow it",
  NotFoundError: "none was found",
  NotReadableError: "another program may be using it",
};

/** Asks for a camera or a screen. Its frames fail once it has been unplugged or stopped. */
export async function live(kind: "camera" | "screen"): Promise<Source> {
  const devices = navigator.mediaDevices as Partial<MediaDevices> | undefined;
  let stream: MediaStream | undefined;
  const stop = (): void => stream?.getTracks().forEach((track) => track.stop());
  try {
    const wanted = { video: { width: 640, height: 480, facingMode: "user" } };
    stream = await (kind === "camera" ? devices?.getUserMedia?.(wanted) : devices?.getDisplayMedia?.());
    if (!stream) throw new Error(isSecureContext ? "this browser cannot do that" : "the page has to be served over HTTPS");
    const frame = await play(make("video", { srcObject: stream, muted: true, playsInline: true }));
    return { frame: () => (stream?.active ? frame() : Promise.reject(new Error(`The ${kind} has stopped`))), stop };
  } catch (error) {
    stop();
    const cause = (error instanceof Error ? REFUSALS[error.name] : undefined) ?? causeOf(error);
    throw new Error(`Cannot use the ${kind}: ${cause}`, { cause: error });
  }
}
