/** Where frames come from: the test card, a camera, a shared screen or a file. */

import { testCard } from "./card.js";
import { make, sleep } from "./dom.js";
import { animation, shrunk, type Animation } from "./pictures.js";
import { causeOf, type Size } from "./protocol.js";

/** A larger frame holds nothing that a television could show. A still only shrinks once, so it may keep more. */
const MOST_MOVING: Size = [1280, 1280];
const MOST_STILL: Size = [1920, 1920];
/** A larger file is taken for a video, and is not read whole to try it as a picture. */
const MOST_PICTURE_BYTES = 2e8;
/** How long a browser may take to open a video, and how often it is asked for the first frame meanwhile. */
const [PATIENCE_MS, RETRY_MS] = [30_000, 50];

export interface Source {
  /** Its frame of this moment. */
  frame(): Promise<ImageBitmap>;
  stop(): void;
  /** The file, unless it is the test card or live. */
  readonly file?: File;
  /** The video, if it is a file that can be paused and sought. */
  readonly player?: HTMLVideoElement;
  /** The size of a photograph. */
  readonly still?: Size;
  /** A camera or a screen. */
  readonly live?: { kind: "camera" | "screen"; stream: MediaStream };
}

export async function card(): Promise<Source> {
  const draw = await testCard();
  return { frame: () => createImageBitmap(draw(performance.now() / 1000)), stop: () => undefined };
}

/** Starts a video, and gives a function for its frames. While it seeks, that gives the last one. */
async function play(video: HTMLVideoElement): Promise<Source["frame"]> {
  // A browser may allow a video to start only without sound.
  video.play().catch(() => Object.assign(video, { muted: true }).play()).catch(() => undefined);
  const grab = (): Promise<ImageBitmap> => shrunk(video, [video.videoWidth, video.videoHeight], MOST_MOVING);
  const first = async (): Promise<ImageBitmap> => {
    // A browser says that a video has loaded a little before it has a frame to give.
    for (const end = performance.now() + PATIENCE_MS; performance.now() < end; ) {
      await sleep(RETRY_MS);
      if (video.error) throw new Error("this browser does not know its format, or it is damaged");
      if (video.readyState < video.HAVE_CURRENT_DATA) continue;
      if (video.videoWidth === 0) throw new Error("it has no picture that this browser can play");
      const frame = await grab().catch(() => null);
      if (frame) return frame;
    }
    throw new Error("it gives no picture");
  };
  let last = await first();
  return async () => {
    if (video.error) throw new Error("The video is damaged at this point");
    const next = await grab().catch(() => last);
    if (next !== last) last.close();
    return createImageBitmap((last = next));
  };
}

function animated(file: File, moving: Animation): Source {
  let [index, began] = [0, performance.now()];
  const frame = async (): Promise<ImageBitmap> => {
    const [image, seconds] = await moving.frame(index);
    const [now, lengthMs] = [performance.now(), 1000 * seconds];
    if (now - began >= lengthMs) [index, began] = [(index + 1) % moving.count, Math.max(began + lengthMs, now - lengthMs)];
    return shrunk(image, [image.displayWidth, image.displayHeight], MOST_MOVING).finally(() => image.close());
  };
  return { frame, stop: () => moving.close(), file };
}

async function picture(file: File): Promise<Source | null> {
  const moving = await animation(file).catch(() => null);
  if (moving) return animated(file, moving);
  const decoded = await createImageBitmap(file).catch(() => null);
  if (!decoded) return null;
  const still = [decoded.width, decoded.height] as const;
  const small = await shrunk(decoded, still, MOST_STILL).finally(() => decoded.close());
  return { frame: () => createImageBitmap(small), stop: () => small.close(), file, still };
}

export async function file(file: File): Promise<Source> {
  const shown = file.type.startsWith("video/") || file.size > MOST_PICTURE_BYTES ? null : await picture(file);
  if (shown) return shown;
  const player = make("video", { src: URL.createObjectURL(file), loop: true, playsInline: true });
  const stop = (): void => {
    URL.revokeObjectURL(player.src);
    player.removeAttribute("src");
    player.load();
  };
  try {
    return { frame: await play(player), stop, file, player };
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
    stream = await (kind === "camera" ? devices?.getUserMedia?.(wanted) : devices?.getDisplayMedia?.({ audio: true }));
    if (!stream) throw new Error(isSecureContext ? "this browser cannot do that" : "the page has to be served over HTTPS");
    const frame = await play(make("video", { srcObject: stream, muted: true, playsInline: true }));
    return { frame: () => (stream?.active ? frame() : Promise.reject(new Error(`The ${kind} has stopped`))), stop, live: { kind, stream } };
  } catch (error) {
    stop();
    const cause = (error instanceof Error ? REFUSALS[error.name] : undefined) ?? causeOf(error);
    throw new Error(`Cannot use the ${kind}: ${cause}`, { cause: error });
  }
}
