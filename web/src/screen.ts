/** Draws the picture: whole, split beside its source, or magnified. */

import { contextOf, find, on } from "./dom.js";
import type { State } from "./protocol.js";

const MOST_ROWS = 2160;
/** The magnifier shows a quarter of the width of a picture this high, where single dots can be seen. */
export const MAGNIFIED_ROWS = 1440;
const ZOOM = 4;
const ARROWS: Partial<Record<string, [number, number]>> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export class Screen {
  private readonly canvas = find("screen", HTMLCanvasElement);
  private readonly pen = contextOf(this.canvas);
  private view = "whole";
  /** Where the magnifier is, from 0 to 1 of its travel across and down. */
  private lens: [number, number] = [0.5, 0.4];

  constructor() {
    on("view", (view) => {
      this.view = view;
      find("split-bar", HTMLElement).hidden = view !== "split";
      this.canvas.classList.toggle("magnified", this.isMagnified);
    });
    // Safari before 17 gives a finger no movement of its own.
    let last: PointerEvent | undefined;
    this.canvas.onpointerdown = (event) => (last = event);
    this.canvas.onpointermove = (event) => {
      const travel = (ZOOM - 1) * this.canvas.clientHeight;
      if (event.buttons && last) this.moveLens((last.clientX - event.clientX) / travel, (last.clientY - event.clientY) / travel);
      last = event;
    };
    const stage = find("stage", HTMLElement);
    find("full-screen", HTMLElement).hidden = !document.fullscreenEnabled;
    on("full-screen", () => (document.fullscreenElement ? document.exitFullscreen() : stage.requestFullscreen()));
    // On a phone the picture stays at the top, and the keyboard's control must not lie under it.
    new ResizeObserver(() => document.documentElement.style.setProperty("--stage", `${stage.offsetHeight}px`)).observe(stage);
    find("settings", HTMLElement).addEventListener("focusin", ({ target }) => {
      if (target instanceof HTMLElement && target.matches(":focus-visible")) target.scrollIntoView({ block: "nearest" });
    });
    this.canvas.onkeydown = (event) => {
      const way = ARROWS[event.key];
      if (!way || !this.isMagnified) return;
      event.preventDefault();
      this.moveLens(way[0] / 20, way[1] / 20);
    };
  }

  get isMagnified(): boolean {
    return this.view === "magnifier";
  }

  get isSplit(): boolean {
    return this.view === "split";
  }

  private moveLens(across: number, down: number): void {
    const held = (share: number): number => Math.min(1, Math.max(0, share));
    this.lens = [held(this.lens[0] + across), held(this.lens[1] + down)];
  }

  /** The rows that the page has room for. A browser that shrank more rows would make moiré of the mask. */
  room(aspect: number): number {
    const { clientWidth, clientHeight } = this.canvas;
    return Math.max(2, Math.min(MOST_ROWS, Math.round(devicePixelRatio * Math.min(clientHeight, clientWidth / aspect))));
  }

  /** Draws a picture, and in the split view the frame that it was made from. */
  draw(picture: ImageBitmap, source: ImageBitmap | null, { scaling }: State): void {
    const zoom = this.isMagnified ? ZOOM : 1;
    const [width, height] = [Math.round(picture.width / zoom), Math.round(picture.height / zoom)];
    // A picture that is within a pixel of its room is shown at its own size, which keeps its mask sharp.
    const share = Math.max(width / this.canvas.clientWidth, height / this.canvas.clientHeight) / devicePixelRatio;
    this.canvas.style.objectFit = devicePixelRatio === 1 && Math.abs(share - 1) < 0.005 ? "none" : "contain";
    if (this.canvas.width !== width || this.canvas.height !== height) Object.assign(this.canvas, { width, height });
    this.pen.clearRect(0, 0, width, height);
    this.pen.drawImage(picture, Math.round(this.lens[0] * (width - picture.width)), Math.round(this.lens[1] * (height - picture.height)));
    if (!source) return;

    const [across, down] = [width / source.width, height / source.height];
    const scale = scaling === "fill" ? Math.max(across, down) : Math.min(across, down);
    const size: [number, number] = scaling === "stretch" ? [width, height] : [scale * source.width, scale * source.height];
    const edge = Math.round(width * find("split", HTMLInputElement).valueAsNumber);
    this.pen.save();
    this.pen.beginPath();
    this.pen.rect(0, 0, edge, height);
    this.pen.clip();
    this.pen.clearRect(0, 0, edge, height);
    this.pen.drawImage(source, (width - size[0]) / 2, (height - size[1]) / 2, ...size);
    this.pen.fillStyle = "#fff";
    this.pen.fillRect(edge - 1, 0, 1, height);
    this.pen.restore();
  }
}
