/** Records a camera or a screen as it is, with its sound. The look goes on afterwards, frame by frame, so a slow machine loses nothing. */

import { attempt, clockText, find, make, on, say, sleep } from "./dom.js";
import type { Source } from "./sources.js";

/** A recording is held in memory, so it ends by itself at this size. */
const MOST_BYTES = 1 << 30;
const BITS_A_SECOND = 8e6;
/** A recording lasts at least this long from its first picture, which a slow machine is given this long to make. */
const [LEAST_MS, STARTING_MS] = [1000, 5000];
/** After Stop, the encoder is given rounds of this length to catch up, and at most this many. */
const [DRAINING_MS, ROUNDS] = [300, 20];
/** The share of the time that the live picture may take meanwhile. A browser drops the frames that its encoder has no time for. */
const LIVE_SHARE = 0.25;
const TYPES = ["video/webm;codecs=vp8,opus", "video/mp4", "video/webm"];

/** Chromium's H.264 encoder keeps up on a busy machine, where its VP8 drops frames. A screen can be too large for it. */
const CAMERA_TYPE = "video/webm;codecs=h264,opus";

type Live = NonNullable<Source["live"]>;

/** A screen brings any sound with it. A camera's microphone is asked for only now. */
async function soundOf({ kind, stream }: Live): Promise<MediaStreamTrack[]> {
  const sound = kind === "screen" ? stream : await navigator.mediaDevices.getUserMedia({ audio: true }).catch(() => null);
  const tracks = sound?.getAudioTracks() ?? [];
  if (tracks.length === 0) say(`This recording has no sound, because ${kind === "screen" ? "none was shared" : "the microphone cannot be used"}`);
  return tracks;
}

/** The type to record in, which the browser must also be able to play. */
function typeFor({ kind }: Live): string {
  const takesH264 = kind === "camera" && make("video", {}).canPlayType('video/mp4;codecs="avc1.42001f"') !== "";
  const type = "MediaRecorder" in window && [...(takesH264 ? [CAMERA_TYPE] : []), ...TYPES].find((it) => MediaRecorder.isTypeSupported(it));
  if (!type) throw new Error("this browser cannot record");
  return type;
}

/** Takes no more frames, and waits for those that are still in the encoder, which stopping would drop. */
async function drain(recorder: MediaRecorder, bytes: () => number): Promise<void> {
  recorder.pause();
  for (let [round, before] = [0, -1]; round < ROUNDS && bytes() > before; round++) {
    before = bytes();
    await sleep(DRAINING_MS);
    if (recorder.state === "inactive") return;
    const given = new Promise((give) => recorder.addEventListener("dataavailable", give, { once: true }));
    recorder.requestData();
    await given;
  }
}

export class Recorder {
  private readonly button = find("record", HTMLButtonElement);
  private live: Live | undefined;
  private stop: (() => void) | undefined;

  /** `spare` is told what share of the time the live picture may take. */
  constructor(
    private readonly spare: (share: number) => void,
    private readonly onFile: (file: File) => Promise<void>,
  ) {
    on("record", () => (this.stop ? this.stop() : this.live && this.record(this.live)));
  }

  get isBusy(): boolean {
    return this.stop !== undefined;
  }

  /** Takes a new source, which ends any recording of the last. */
  use({ live }: Source): void {
    this.stop?.();
    this.live = live;
    this.button.hidden = !live;
  }

  private async record(live: Live): Promise<void> {
    const type = typeFor(live);
    const stopped = new Promise<void>((stop) => (this.stop = stop));
    const [parts, sound] = [[] as Blob[], await soundOf(live)];
    const began = performance.now();
    const timer = setInterval(() => (this.button.textContent = `Stop ${clockText((performance.now() - began) / 1000, true)}`), 250);
    this.button.setAttribute("aria-pressed", "true");
    try {
      const mimeType = sound.length > 0 ? type : type.replace(/,.*/, "");
      const recorder = new MediaRecorder(new MediaStream([...live.stream.getVideoTracks(), ...sound]), { mimeType, videoBitsPerSecond: BITS_A_SECOND });
      const bytes = (): number => parts.reduce((sum, { size }) => sum + size, 0);
      recorder.ondataavailable = ({ data }) => {
        parts.push(data);
        if (bytes() > MOST_BYTES) this.stop?.();
      };
      const ended = new Promise((end) => (recorder.onstop = end));
      live.stream.getVideoTracks()[0]?.addEventListener("ended", () => this.stop?.());
      const started = Promise.race([new Promise((start) => (recorder.onstart = start)), sleep(STARTING_MS)]);
      this.spare(LIVE_SHARE);
      recorder.start(1000);
      await Promise.race([ended, Promise.all([stopped, started.then(() => sleep(LEAST_MS))])]);
      clearInterval(timer);
      this.spare(0);
      if (recorder.state === "recording") await drain(recorder, bytes);
      if (recorder.state !== "inactive") recorder.stop();
      await ended;
    } finally {
      this.spare(1);
      clearInterval(timer);
      if (live.kind === "camera") sound.forEach((track) => track.stop());
      this.stop = undefined;
      Object.assign(this.button, { textContent: "Record" }).setAttribute("aria-pressed", "false");
    }
    const file = new File(parts, `${live.kind}.${type.includes("mp4") ? "mp4" : "webm"}`, { type: type.replace(/;.*/, "") });
    if (file.size === 0) throw new Error("the recording was too short to hold a picture");
    attempt(() => this.onFile(file));
  }
}
