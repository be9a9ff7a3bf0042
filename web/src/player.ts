/** Puts each frame of the source through the device, and onto the page. */

import { find, say, sleep, unsay } from "./dom.js";
import type { Engine } from "./engine.js";
import type { Inputs } from "./inputs.js";
import { Pace } from "./pace.js";
import { causeOf, type Size } from "./protocol.js";
import { MAGNIFIED_ROWS, Screen } from "./screen.js";
import type { Settings } from "./settings.js";
import type { Timeline } from "./timeline.js";

/** A wider input gets black bands, which keeps the magnifier's picture within the limit of size. */
const WIDEST = 5;
const WIDEST_PIXELS = 8192;
/** With no screen, a picture holds no more than this many rows' worth, and the browser enlarges it. */
const GRABBED_ROWS = 720;
/** However little of the time it has, it begins a frame this often. */
const LONGEST_REST_MS = 500;

export class Player {
  /** The share of the time that it may take. It leaves the rest to a recording or an export. */
  share = 1;
  private readonly screen = new Screen();
  private readonly pace: Pace;
  private inputAspect = 4 / 3;
  /** Frames that are dropped are not counted, so that they make no more work for a slow machine. */
  private number = 0;

  constructor(
    private readonly engine: Engine,
    private readonly frameMs: number,
    private readonly parts: { inputs: Inputs; settings: Settings; timeline: Timeline },
  ) {
    this.pace = new Pace(frameMs);
  }

  private get aspect(): number {
    return this.parts.settings.state.aspect ?? this.inputAspect;
  }

  /** The size of a picture with some rows. */
  sized(rows: number): Size {
    return [Math.max(1, Math.round(rows * this.aspect)), rows];
  }

  private async step(): Promise<void> {
    const [{ screen, pace }, { inputs, settings, timeline }] = [this, this.parts];
    const [began, frame] = [performance.now(), await inputs.frame()];
    this.inputAspect = Math.min(frame.width / frame.height, WIDEST);
    const most = settings.state.aspect === null ? GRABBED_ROWS : WIDEST_PIXELS / this.aspect;
    const [wanted, { isMagnified }] = [Math.min(screen.room(this.aspect), Math.floor(most)), screen];
    const isMoving = !inputs.source.still && !inputs.source.player?.paused;
    const source = screen.isSplit ? await createImageBitmap(frame) : null;
    const rows = isMagnified ? MAGNIFIED_ROWS : isMoving ? pace.rows(wanted) : wanted;
    const { picture, signalMs } = await this.engine.run("show", frame, this.number++, timeline.seconds, this.sized(rows));
    screen.draw(picture, source, settings.state);
    [picture, source].forEach((bitmap) => bitmap?.close());
    if (isMoving && !isMagnified) pace.note(wanted, performance.now() - began, signalMs ?? 0);
    timeline.show();
    const hint = "The magnifier draws a large picture, and so drops frames. Drag it, or use the arrow keys.";
    const size = isMoving ? pace.describe(wanted) : `The picture has ${rows} rows.`;
    find("status", HTMLElement).textContent = isMagnified ? hint : size + (signalMs === null ? "" : " The GPU draws it.");
  }

  /** Plays for ever, and does some work after the first picture. */
  async play(afterFirst: () => void): Promise<never> {
    for (let due = performance.now(); ; due = Math.max(due + this.frameMs, performance.now())) {
      if (due > performance.now()) await sleep(due - performance.now());
      // A hidden page gets no animation frame, and so rests.
      if (document.hidden) await new Promise(requestAnimationFrame);
      if (this.share === 0) continue;
      const began = performance.now();
      await this.step().then(() => unsay("picture"), (error: unknown) => {
        say(causeOf(error), "picture");
        return sleep(1000);
      });
      if (this.share > 0) due = Math.max(due, began + Math.min(LONGEST_REST_MS, (performance.now() - began) / this.share) - this.frameMs);
      afterFirst();
      afterFirst = () => undefined;
    }
  }
}
