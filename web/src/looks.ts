/** The looks, as thumbnails of the user's own picture. A second worker draws them. */

import { attempt, contextOf, find, make } from "./dom.js";
import type { Engine } from "./engine.js";
import type { Catalogue, Size } from "./protocol.js";

const SIZE: Size = [240, 180];

export class Looks {
  private readonly tiles: { name: string; button: HTMLButtonElement; canvas: HTMLCanvasElement }[];
  /** The frame whose thumbnails are being drawn. */
  private frame: ImageBitmap | null = null;

  constructor(
    private readonly engine: Engine,
    { looks }: Catalogue,
    choose: (name: string) => Promise<void>,
  ) {
    this.tiles = looks.map(({ name, title, summary }) => {
      const canvas = make("canvas", { width: SIZE[0], height: SIZE[1] });
      return { name, canvas, button: make("button", { title: summary, onclick: () => attempt(() => choose(name)) }, canvas, title) };
    });
    find("looks", HTMLElement).append(...this.tiles.map(({ button }) => button));
  }

  mark(chosen: string | null): void {
    this.tiles.forEach(({ name, button }) => button.setAttribute("aria-pressed", `${name === chosen}`));
  }

  /** Draws a frame in each look, until it is given another. */
  async draw(frame: ImageBitmap): Promise<void> {
    this.frame = frame;
    for (const [index, { canvas }] of this.tiles.entries()) {
      const picture = await this.engine.run("thumbnail", await createImageBitmap(frame), index, SIZE);
      if (this.frame !== frame) break;
      contextOf(canvas).clearRect(0, 0, ...SIZE);
      contextOf(canvas).drawImage(picture, 0, 0);
      picture.close();
    }
    frame.close();
  }
}
