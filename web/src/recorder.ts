/** Records a camera or a screen as it is, with its sound. The look goes on afterwards, frame by frame, so a slow machine loses nothing. */

import { attempt, clockText, find, on, say, sleep } from "./dom.js";
import type { Source } from "./sources.js";

/** A recording is held in memory, so it ends by itself at this size. */
const MOST_BYTES = 1 << 30;
const BITS_A_SECOND = 8e6;
/** A recording lasts at least this long from its first picture, which a slow machine is given this long to make. */
const [LEAST_MS, STARTING_MS] = [1000, 5000];
const TYPES = ["video/webm;codecs=vp8,opus", "video/mp4", "video/webm"];

type Live = NonNullable<Source["live"]>;

/** A screen brings any sound with it. A camera's microphone is asked for only now. */
async function soundOf({ kind, stream }: Live): Promise<MediaStreamTrack[]> {
  const sound = kind === "screen" ? stream : await navigator.mediaDevices.getUserMedia({ audio: true }).catch(() => null);
  const tracks = sound?.getAudioTracks() ?? [];
  if (tracks.length === 0) say(`This recording has no sound, because ${kind === "screen" ? "none was shared" : "the microphone cannot be used"}`);
  return tracks;
}

export class Recorder {
  private readonly button = find("record", HTMLButtonElement);
  private live: Live | undefined;
  private stop: (() => void) | undefined;

  constructor(private readonly onFile: (file: File) => Promise<void>) {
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
    const type = "MediaRecorder" in window ? TYPES.find((type) => MediaRecorder.isTypeSupported(type)) : undefined;
    if (!type) throw new Error("this browser cannot record");
    const stopped = new Promise<void>((stop) => (this.stop = stop));
    const [parts, sound] = [[] as Blob[], await soundOf(live)];
    const began = performance.now();
    const timer = setInterval(() => (this.button.textContent = `Stop ${clockText((performance.now() - began) / 1000, true)}`), 250);
    this.button.setAttribute("aria-pressed", "true");
    try {
      const mimeType = sound.length > 0 ? type : type.replace(/,.*/, "");
      const recorder = new MediaRecorder(new MediaStream([...live.stream.getVideoTracks(), ...sound]), { mimeType, videoBitsPerSecond: BITS_A_SECOND });
      recorder.ondataavailable = ({ data }) => {
        parts.push(data);
        if (parts.reduce((sum, { size }) => sum + size, 0) > MOST_BYTES) this.stop?.();
      };
      const ended = new Promise((end) => (recorder.onstop = end));
      live.stream.getVideoTracks()[0]?.addEventListener("ended", () => this.stop?.());
      const started = Promise.race([new Promise((start) => (recorder.onstart = start)), sleep(STARTING_MS)]);
      recorder.start(1000);
      await Promise.race([ended, Promise.all([stopped, started.then(() => sleep(LEAST_MS))])]);
      if (recorder.state !== "inactive") recorder.stop();
      await ended;
    } finally {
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
