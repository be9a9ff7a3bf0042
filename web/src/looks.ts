/** The looks, as thumbnails of the user's own picture. A second worker draws them. */

import { attempt, contextOf, find, make, sleep } from "./dom.js";
import type { Engine } from "./engine.js";
import type { Catalogue, Size } from "./protocol.js";

const SIZE: Size = [240, 180];
/** A camera's first frames are dark, and so are many a video's. Thumbnails are drawn again this often while that lasts. */
const [WARMING_MS, DARK_MS, DARK_CODE] = [600, 1000, 24];

function isDark(frame: ImageBitmap): boolean {
  const pen = contextOf(make("canvas", { width: 8, height: 8 }));
  pen.drawImage(frame, 0, 0, 8, 8);
  return pen.getImageData(0, 0, 8, 8).data.every((code, at) => at % 4 === 3 || code < DARK_CODE);
}

export class Looks {
  private readonly tiles: { name: string; button: HTMLButtonElement; canvas: HTMLCanvasElement }[];
  /** The number of the last wish for thumbnails. */
  private turn = 0;

  constructor(
    private readonly engine: Engine,
    { looks }: Catalogue,
    choose: (name: string) => Promise<void>,
  ) {
    this.tiles = looks.map(({ name, title, summary, hasScreen }) => {
      const canvas = make("canvas", { width: SIZE[0], height: SIZE[1] });
      const button = make("button", { title: summary, onclick: () => attempt(() => choose(name)) }, canvas, title);
      find(hasScreen ? "with-screen" : "without-screen", HTMLElement).append(button);
      return { name, canvas, button };
    });
  }

  mark(chosen: string | null): void {
    this.tiles.forEach(({ name, button }) => button.setAttribute("aria-pressed", `${name === chosen}`));
  }

  /** Draws a source's picture in each look, until it is asked again. */
  async draw(take: () => Promise<ImageBitmap>, waitMs = WARMING_MS): Promise<void> {
    const turn = ++this.turn;
    await sleep(waitMs);
    let frame = await take();
    for (; isDark(frame) && this.turn === turn; frame = await take()) {
      frame.close();
      await sleep(DARK_MS);
    }
    const top = ({ button }: { button: HTMLElement }): number => button.getBoundingClientRect().top;
    for (const [index, { canvas }] of [...this.tiles.entries()].sort((a, b) => top(a[1]) - top(b[1]))) {
      const picture = await this.engine.run("thumbnail", await createImageBitmap(frame), index, SIZE);
      if (this.turn !== turn) break;
      contextOf(canvas).clearRect(0, 0, ...SIZE);
      contextOf(canvas).drawImage(picture, 0, 0);
      picture.close();
    }
    frame.close();
  }
}
