/** Chooses the picture's size. It gives up rows before it gives up frames. */

const LEAST_ROWS = 240;
/** Each size is this share of the one above it. */
const STEP = 0.75;
/** It decides after this many frames, by their median, so that one slow frame changes nothing. */
const FRAMES = 8;
/** Each larger size that proves too slow doubles the wait for the next try, up to this many decisions. */
const MOST_PATIENCE = 256;

export class Pace {
  /** How many steps the picture is under the size that is wanted. */
  private steps = 0;
  private costsMs: number[] = [];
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

  /** Takes the time that a frame's work has taken. */
  note(wanted: number, costMs: number): void {
    if (this.costsMs.push(costMs) < FRAMES) return;
    this.costMs = this.costsMs.splice(0).sort((a, b) => a - b)[FRAMES / 2] ?? 0;
    this.waited += 1;
    if (this.costMs > this.frameMs && this.rows(wanted) > LEAST_ROWS) {
      if (this.hasRisen) this.patience = Math.min(2 * this.patience, MOST_PATIENCE);
      [this.steps, this.waited, this.hasRisen] = [this.steps + 1, 0, false];
    } else {
      // A step up costs at most its area. If that may be too much, it is only tried now and then.
      const isSafe = this.costMs < 0.9 * this.frameMs * STEP ** 2;
      this.hasRisen = this.steps > 0 && (isSafe || (this.costMs < 0.8 * this.frameMs && this.waited >= this.patience));
      if (this.hasRisen) [this.steps, this.waited] = [this.steps - 1, 0];
    }
  }

  /** What the user should know of the size and the rate. */
  describe(wanted: number): string {
    const rows = this.rows(wanted);
    if (rows <= LEAST_ROWS && this.costMs > this.frameMs) {
      return `This machine is slow for this look, so the picture is down to ${rows} rows and ${Math.round(1000 / this.costMs)} frames a second.`;
    }
    return rows < wanted ? `The picture is lowered from ${wanted} to ${rows} rows, to keep up.` : `The picture has ${rows} rows.`;
  }
}
