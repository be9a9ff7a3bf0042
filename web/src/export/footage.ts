/** The frames of what is exported, one by one and none left out. */

import { BlobSource, Input, MATROSKA, MP4, OGG, QTFF, VideoSampleSink, WEBM, type InputAudioTrack, type VideoSample } from "mediabunny";

import { testCard } from "../card.js";
import { animation, shrunk, within, type Animation } from "../pictures.js";
import type { Size } from "../protocol.js";
import type { Pen, Planes } from "../simulator.js";
import type { Facts, Origin } from "./order.js";

/** A larger frame is shrunk first. */
const MOST_READ: Size = [4096, 4096];
const STILL_RATE = 30_000 / 1001;
/** The rates that the simulator takes. */
const [SLOWEST, FASTEST] = [0.01, 500];
/** Containers round their times by up to this. */
const SLACK_S = 0.0011;
const WEIGHTS: Partial<Record<string, Planes["weights"]>> = { bt709: [0.2126, 0.0722], bt470bg: [0.299, 0.114], smpte170m: [0.299, 0.114] };

export interface Frame {
  /** When it begins and ends, from the start of the footage. */
  span: [number, number];
  size: Size;
  paint: Planes | ((pen: Pen) => void);
}

export interface Footage extends Facts {
  /** Whether its frames are evenly spaced. */
  isSteady: boolean;
  /** Its sound, and the time in that at which the footage starts. */
  track?: [InputAudioTrack, number];
  /** Each frame that shows between two times. It lasts until the next is asked for. */
  frames(start: number, end: number): AsyncGenerator<Frame> | Generator<Frame>;
}

function shows([from, to]: Frame["span"], start: number, end: number): boolean {
  return (to > start + SLACK_S || from >= start) && from < end - SLACK_S;
}

/** The planes of a plain, upright frame, by what its track states of its colours. Any other frame is left to the browser. */
async function planesOf(sample: VideoSample, { matrix, transfer, fullRange }: VideoColorSpaceInit): Promise<Omit<Frame, "span"> | null> {
  const { format, rotation, flip, codedWidth, codedHeight, pixelAspectRatio } = sample;
  const weights = WEIGHTS[matrix ?? (codedHeight > 576 ? "bt709" : "smpte170m")];
  if (!weights || (format !== "I420" && format !== "NV12") || rotation !== 0 || flip || /pq|hlg/.test(transfer ?? "")) return null;
  const bytes = new Uint8Array(sample.allocationSize());
  await sample.copyTo(bytes);
  const pixelAspect = pixelAspectRatio.num / pixelAspectRatio.den;
  return { size: [codedWidth, codedHeight], paint: { bytes, isNv12: format === "NV12", weights, isFullRange: fullRange ?? false, pixelAspect } };
}

async function video(file: File): Promise<Footage> {
  const input = new Input({ source: new BlobSource(file), formats: [MP4, QTFF, MATROSKA, WEBM, OGG] });
  const track = (await input.canRead()) ? await input.getPrimaryVideoTrack() : null;
  if (!track) throw new Error("only MP4, QuickTime, WebM and Matroska can be read frame by frame");
  if (!(await track.canDecode())) throw new Error(`this browser cannot decode its ${(await track.getCodec()) ?? "picture"} frame by frame`);
  const [sound, metrics] = [await input.getPrimaryAudioTrack(), await track.computeFrameRateMetrics()];
  const [zero, isRead] = [Math.max(0, await track.getFirstTimestamp()), await sound?.canDecode()];
  const rate = Math.min(FASTEST, Math.max(SLOWEST, metrics.bestGuessFrameRate || STILL_RATE));
  const size = within([await track.getDisplayWidth(), await track.getDisplayHeight()], MOST_READ);
  const colours = await track.getColorSpace();
  async function* frames(start: number, end: number): AsyncGenerator<Frame> {
    for await (const sample of track ? new VideoSampleSink(track).samples(zero + start, zero + end) : []) {
      const span: Frame["span"] = [sample.timestamp - zero, sample.timestamp - zero + (sample.duration || 1 / rate)];
      try {
        if (shows(span, start, end)) yield { span, ...((await planesOf(sample, colours)) ?? { size, paint: (pen) => sample.drawWithFit(pen, { fit: "contain" }) }) };
      } finally {
        sample.close();
      }
    }
  }
  return {
    size,
    rate,
    seconds: (await track.computeDuration()) - zero,
    sound: !sound ? "none" : isRead ? "read" : "unreadable",
    isSteady: metrics.underlyingFrameRate === rate && metrics.maxFrameRate < 1.1 * rate && metrics.minFrameRate > 0.9 * rate,
    ...(sound && isRead ? { track: [sound, zero] } : {}),
    frames,
  };
}

/** Footage that goes on for as long as it is asked to. */
function endless(imageAt: (seconds: number) => ImageBitmap | OffscreenCanvas): Footage {
  const size = [imageAt(0).width, imageAt(0).height] as const;
  function* frames(start: number, end: number): Generator<Frame> {
    for (let number = Math.floor(start * STILL_RATE); number / STILL_RATE < end - SLACK_S; number++) {
      yield { span: [number / STILL_RATE, (number + 1) / STILL_RATE], size, paint: (pen) => pen.drawImage(imageAt(number / STILL_RATE), 0, 0) };
    }
  }
  return { size, rate: STILL_RATE, seconds: null, sound: "none", isSteady: true, frames };
}

/** An animation's frames are few, so it is filmed at a television's rate, and the look goes on moving between them. */
async function animated(moving: Animation): Promise<Footage> {
  let [seconds, size] = [0, [1, 1] as Size];
  for (let index = 0; index < moving.count; index++) {
    const [image, length] = await moving.frame(index);
    [seconds, size] = [seconds + length, within([image.displayWidth, image.displayHeight], MOST_READ)];
    image.close();
  }
  async function* frames(start: number, end: number): AsyncGenerator<Frame> {
    for (let [index, number, until] = [0, 0, 0]; index < moving.count && until < end; index++) {
      const [image, length] = await moving.frame(index);
      for (until += length; number / STILL_RATE < until - SLACK_S; number++) {
        const span: Frame["span"] = [number / STILL_RATE, (number + 1) / STILL_RATE];
        if (shows(span, start, end)) yield { span, size, paint: (pen) => pen.drawImage(image, 0, 0, ...size) };
      }
      image.close();
    }
  }
  return { size, rate: STILL_RATE, seconds, sound: "none", isSteady: true, frames };
}

export async function footageOf(origin: Origin): Promise<Footage> {
  if (origin.kind === "card") return endless(await testCard());
  if (origin.kind === "video") return video(origin.file);
  const moving = await animation(origin.file);
  if (moving) return animated(moving);
  const whole = await createImageBitmap(origin.file);
  const still = await shrunk(whole, [whole.width, whole.height], MOST_READ);
  return endless(() => still);
}
