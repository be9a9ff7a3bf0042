/** The time, scrubbing, and the range to export. */

import { clockText, find, on } from "./dom.js";

/** With no video, keyframes play again after a rest of this many seconds. */
const REST_S = 2;
/** A still or the test card makes a clip of at least this many seconds. */
const CLIP_S = 3;

/** A key moves the timeline by some steps of about a frame, and the space bar plays or pauses. */
const STEP_S = 1 / 25;
const KEY_STEPS: Partial<Record<string, number>> = { ArrowLeft: -1, ArrowRight: 1, ArrowDown: -25, ArrowUp: 25, " ": 0 };

type Player = Pick<HTMLVideoElement, "currentTime" | "duration" | "paused" | "pause" | "play">;

/** Stands in for a video, where keyframes play on a still or on a camera. */
class Stopwatch implements Player {
  duration = CLIP_S;
  private began = performance.now() / 1000;
  private held: number | null = null;

  get paused(): boolean {
    return this.held !== null;
  }

  get currentTime(): number {
    return this.held ?? (performance.now() / 1000 - this.began) % this.duration;
  }

  set currentTime(seconds: number) {
    [this.began, this.held] = [performance.now() / 1000 - seconds, this.paused ? seconds : null];
  }

  pause(): void {
    this.held = this.currentTime;
  }

  play(): Promise<void> {
    [this.began, this.held] = [performance.now() / 1000 - this.currentTime, null];
    return Promise.resolve();
  }
}

export class Timeline {
  private readonly stopwatch = new Stopwatch();
  private video: HTMLVideoElement | undefined;
  private lastKeyframe: number | null = null;
  private marks: [number, number] = [0, Infinity];

  constructor(onRest: () => void) {
    on("pause", async () => {
      if (this.player.paused) return this.player.play();
      this.player.pause();
      onRest();
    });
    on("mute", () => this.video && (this.video.muted = !this.video.muted));
    on("position", (share) => {
      if (Number.isFinite(this.player.duration)) this.player.currentTime = Number(share) * this.player.duration;
    });
    find("position", HTMLElement).onkeydown = (event) => {
      const steps = KEY_STEPS[event.key];
      if (steps === undefined) return;
      event.preventDefault();
      if (steps === 0) find("pause", HTMLElement).click();
      else this.player.currentTime = Math.max(0, Math.min(this.player.duration, this.seconds + steps * STEP_S));
    };
    on("mark-start", () => this.seconds < this.player.duration && this.mark(this.seconds, this.marks[1] > this.seconds ? this.marks[1] : Infinity));
    on("mark-end", () => this.seconds > 0 && this.mark(this.marks[0] < this.seconds ? this.marks[0] : 0, this.seconds));
    on("unmark", () => this.mark(0, Infinity));
  }

  get player(): Player {
    return this.video ?? this.stopwatch;
  }

  get seconds(): number {
    return this.player.currentTime;
  }

  /** The range to export. One that runs to the end of a video has no end of its own. */
  get range(): [number, number] {
    return [this.marks[0], Math.min(this.marks[1], this.video ? Infinity : this.stopwatch.duration)];
  }

  mark(start: number, end: number): void {
    this.marks = [start, end];
    this.show();
  }

  /** Takes a new source, and its video if it has one. */
  use(video: HTMLVideoElement | undefined): void {
    this.video = video;
    this.mark(0, Infinity);
  }

  /** Takes the time of the device's last keyframe. With no video, new keyframes play from their start. */
  follow(lastKeyframe: number | null): void {
    if (lastKeyframe === this.lastKeyframe) return;
    this.lastKeyframe = lastKeyframe;
    Object.assign(this.stopwatch, { duration: Math.max(CLIP_S, (lastKeyframe ?? 0) + REST_S), currentTime: 0 });
    if (!this.video) this.mark(0, Infinity);
  }

  show(): void {
    // A marked range plays over and over, as its export would.
    const isOutside = this.seconds > this.marks[1] || this.seconds < this.marks[0] - STEP_S;
    if (isOutside && !this.player.paused) this.player.currentTime = this.marks[0];
    const [{ paused, currentTime, duration }, [start, end]] = [this.player, this.marks];
    const [bar, length] = [find("transport", HTMLElement), Number.isFinite(duration) ? duration : currentTime];
    bar.hidden = !this.video && this.lastKeyframe === null;
    find("pause", HTMLElement).textContent = paused ? "Play" : "Pause";
    Object.assign(find("mute", HTMLElement), { hidden: !this.video }).setAttribute("aria-pressed", `${this.video?.muted ?? false}`);
    find("time", HTMLElement).textContent = `${clockText(currentTime)} / ${clockText(length)}`;
    Object.assign(find("position", HTMLInputElement), { value: `${currentTime / length}` }).setAttribute("aria-valuetext", clockText(currentTime));
    const isMarked = start > 0 || end < Infinity;
    Object.assign(find("unmark", HTMLButtonElement), { disabled: !isMarked, title: isMarked ? `${clockText(start)} to ${clockText(Math.min(end, length))}` : "" });
    bar.style.setProperty("--start", `${(100 * start) / length}%`);
    bar.style.setProperty("--end", `${isMarked ? 100 * Math.min(1, end / length) : 0}%`);
  }
}
