/** Chooses the picture's size. It gives up rows before it gives up frames. */

export const LEAST_ROWS = 240;
/** Each size is this share of the one above it. */
const STEP = 0.75;
/** It decides after this many frames, by their median, so that one slow frame changes nothing. */
const FRAMES = 8;

export class Pace {
  /** How many steps the picture is under the size that is wanted. */
  private steps = 0;
  private costsMs: number[] = [];
  /** The median time of a frame's work, once there is one. */
  private costMs = 0;

  constructor(private readonly frameMs: number) {}

  /** The rows to draw, where there is room for some. */
  rows(wanted: number): number {
    return Math.min(wanted, Math.max(LEAST_ROWS, 2 * Math.round((wanted * STEP ** this.steps) / 2)));
  }

  /** Takes the time that a frame's work has taken. */
  note(wanted: number, costMs: number): void {
    if (this.costsMs.push(costMs) < FRAMES) return;
    this.costMs = this.costsMs.splice(0).sort((a, b) => a - b)[FRAMES / 2] ?? 0;
    if (this.costMs > this.frameMs && this.rows(wanted) > LEAST_ROWS) this.steps += 1;
    // A step up costs at most its area, so it is only taken where it cannot come straight back.
    else if (this.costMs < 0.9 * this.frameMs * STEP ** 2 && this.steps > 0) this.steps -= 1;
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
