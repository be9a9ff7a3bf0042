/** Chooses the size of a moving picture. It gives up rows before it gives up frames. */

/** Fewer rows would save little, and would leave nothing of the glass. */
const LEAST_ROWS = 480;
/** Each size is this share of the one above it. */
const STEP = 0.75;
/** It decides after this many frames, by their median, so that one slow frame changes nothing. */
const FRAMES = 8;
/** Each larger size that proves too slow doubles the wait for the next try, up to this many decisions. */
const MOST_PATIENCE = 256;

export class Pace {
  /** How many steps the picture is under the size that is wanted. */
  private steps = 0;
  private costsMs: [number, number][] = [];
  /** The median time of a frame's work, once there is one. */
  private costMs = 0;
  /** The decisions since the size changed, and how many have to pass before it tries a larger one. */
  private waited = 0;
  private patience = 4;
  private hasRisen = false;

  constructor(private readonly frameMs: number) {}

  /** The rows to draw, where there is room for some. */
  rows(wanted: number): number {
    return Math.min(wanted, Math.max(LEAST_ROWS, 2 * Math.round((wanted * STEP ** this.steps) / 2)));
  }

  /** Takes the time that a frame's work has taken, and how much of that no smaller picture would save. */
  note(wanted: number, wholeMs: number, fixedMs = 0): void {
    if (this.costsMs.push([wholeMs, wholeMs - fixedMs]) < FRAMES) return;
    const [whole, costMs] = this.costsMs.splice(0).sort((a, b) => a[1] - b[1])[FRAMES / 2] ?? [0, 0];
    [this.costMs, this.waited] = [whole, this.waited + 1];
    if (costMs > this.frameMs && this.rows(wanted) > LEAST_ROWS) {
      if (this.hasRisen) this.patience = Math.min(2 * this.patience, MOST_PATIENCE);
      [this.steps, this.waited, this.hasRisen] = [this.steps + 1, 0, false];
    } else {
      // A step up costs at most its area. If that may be too much, it is only tried now and then.
      const isSafe = costMs < 0.9 * this.frameMs * STEP ** 2;
      this.hasRisen = this.steps > 0 && (isSafe || (costMs < 0.8 * this.frameMs && this.waited >= this.patience));
      if (this.hasRisen) [this.steps, this.waited] = [this.steps - 1, 0];
    }
  }

  /** What the user should know of the size and the rate. */
  describe(wanted: number): string {
    const rows = this.rows(wanted);
    const size = rows < wanted ? `The picture is lowered from ${wanted} to ${rows} rows while it moves` : `The picture has ${rows} rows`;
    return this.costMs > this.frameMs ? `${size}, at ${Math.ceil(1000 / this.costMs)} frames a second. An export loses none.` : `${size}.`;
  }
}
