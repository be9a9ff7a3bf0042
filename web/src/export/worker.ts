/** Writes a video frame by frame. It uses no timer, so a slow machine or a hidden tab only makes it take longer. */

import * as media from "mediabunny";

import { SOUND_RATE, type Size } from "../protocol.js";
import { report, serve } from "../serve.js";
import { Simulator } from "../simulator.js";
import { footageOf, type Footage } from "./footage.js";
import { pictureBits, SOUND_BITS, type Container, type ExportJobs, type Order } from "./order.js";
import { Sound } from "./sound.js";
import { folder } from "./storage.js";

/** The codecs of each container, with the one that most players take first. */
const CODECS: Record<Container, [media.VideoCodec[], media.AudioCodec[]]> = {
  mp4: [["avc", "hevc", "vp9", "av1"], ["aac", "opus"]],
  webm: [["vp9", "vp8", "av1"], ["opus", "vorbis"]],
};
const NAMES: Partial<Record<string, string>> = { avc: "H.264", hevc: "H.265", opus: "Opus", vorbis: "Vorbis" };
const BT709: VideoColorSpaceInit = { primaries: "bt709", transfer: "bt709", matrix: "bt709", fullRange: false };

let simulator: Simulator;
let footage: Footage;

function qualityOf(size: Size): media.Quality {
  return new media.Quality({ bitrate: pictureBits(size, footage.rate) });
}

function codecsOf(container: Container, size: Size): Promise<[media.VideoCodec | null, media.AudioCodec | null]> {
  const [[video, sound], [width, height]] = [CODECS[container], size];
  return Promise.all([
    media.getFirstEncodableVideoCodec(video, { width, height, quality: qualityOf(size), frameRate: footage.rate }),
    media.getFirstEncodableAudioCodec(sound, { numberOfChannels: 2, sampleRate: SOUND_RATE, quality: new media.Quality({ bitrate: SOUND_BITS }) }),
  ]);
}

/** Where the video goes, and what gives it once it is whole. */
async function destination({ stored }: Order): Promise<[media.Target, () => Promise<Blob>]> {
  const handle = stored === null ? undefined : await (await folder())?.getFileHandle(stored, { create: true });
  if (handle) return [new media.StreamTarget(await handle.createWritable(), { chunked: true }), () => handle.getFile()];
  const target = new media.BufferTarget();
  return [target, () => Promise.resolve(new Blob([target.buffer ?? ""]))];
}

async function write(order: Order): Promise<Blob> {
  const { container, size, range, mostBytes } = order;
  simulator.request({ kind: "open", pairs: order.pairs });
  const [[codec, soundCodec], [target, whole]] = [await codecsOf(container, size), await destination(order)];
  if (!codec) throw new Error("this browser cannot encode that");
  const format = container === "mp4" ? new media.Mp4OutputFormat({ fastStart: false }) : new media.WebMOutputFormat();
  const output = new media.Output({ format, target });
  let bytes = 0;
  const pictures = new media.VideoSampleSource({ codec, quality: qualityOf(size), onEncodedPacket: ({ byteLength }) => (bytes += byteLength) });
  output.addVideoTrack(pictures, footage.isSteady ? { frameRate: footage.rate } : {});

  const length = Math.min(range[1], footage.seconds ?? Infinity) - range[0];
  let [start, end, sound] = [NaN, NaN, null as Sound | null];
  for await (const frame of footage.frames(...range)) {
    const [from, to] = frame.span;
    if (output.state === "pending") {
      start = from;
      sound = footage.track && soundCodec ? new Sound(simulator, soundCodec, footage.track, start) : null;
      if (sound) output.addAudioTrack(sound.source);
      await output.start();
    }
    simulator.load(frame.size, frame.paint);
    const planes = simulator.draw("film", footage.rate, Math.max(0, from), ...size);
    const shape = { format: "I420", codedWidth: size[0], codedHeight: size[1], colorSpace: BT709 } as const;
    const sample = new media.VideoSample(planes.slice(), { ...shape, timestamp: from - start, duration: to - from });
    await pictures.add(sample).finally(() => sample.close());
    await sound?.reach(from - start);
    if (bytes + ((to - start) * SOUND_BITS) / 8 > mostBytes) throw new Error("it has outgrown the room that this browser has; choose a shorter range or a smaller size");
    report(Math.min(1, ((end = to) - start) / length));
  }
  if (output.state === "pending") throw new Error("the range has no frame");
  if (end - start < length - Math.max(0.1, 3 / footage.rate)) throw new Error(`it is damaged, and gives no picture after ${end.toFixed(1)} seconds`);
  await sound?.end(end - start);
  await output.finalize();
  return whole();
}

serve({
  async open(module, origin) {
    [simulator, footage] = await Promise.all([Simulator.start(module), footageOf(origin)]);
    const { size, rate, seconds, sound } = footage;
    return { size, rate, seconds, sound };
  },
  async offer(container, size) {
    const [video = null, sound = null] = (await codecsOf(container, size)).map((codec) => codec && (NAMES[codec] ?? codec.toUpperCase()));
    return { video, sound };
  },
  write,
} satisfies ExportJobs);
