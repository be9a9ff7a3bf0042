/** The settings before and after the present ones. */

import type { Pairs } from "./protocol.js";

const MOST_STEPS = 200;
/** Changes to one control with shorter pauses than this are one step. */
const PAUSE_MS = 800;

export class Undo {
  private steps: Pairs[] = [];
  private at = -1;
  private last = { control: "", ms: 0 };

  /** Notes the settings that a change has made, with the control's name if it was to one. */
  note(pairs: Pairs, control = ""): void {
    if (JSON.stringify(pairs) === JSON.stringify(this.steps[this.at])) return;
    const goesOn = control !== "" && control === this.last.control && performance.now() - this.last.ms < PAUSE_MS;
    this.steps = [...this.steps.slice(0, goesOn ? this.at : this.at + 1), pairs].slice(-MOST_STEPS);
    [this.at, this.last] = [this.steps.length - 1, { control, ms: performance.now() }];
  }

  can(way: -1 | 1): boolean {
    return this.at + way in this.steps;
  }

  /** Goes one step back or on, and gives the settings there. */
  go(way: -1 | 1): Pairs | undefined {
    if (!this.can(way)) return undefined;
    [this.at, this.last.control] = [this.at + way, ""];
    return this.steps[this.at];
  }
}
