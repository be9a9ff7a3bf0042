/** The buttons that choose a source, and the files that are dropped. */

import { attempt, find, on, say } from "./dom.js";
import { causeOf } from "./protocol.js";
import * as sources from "./sources.js";

export class Inputs {
  source: sources.Source;
  /** The number of the last choice, so that a slow one cannot replace a later one. */
  private choice = 0;

  constructor(
    private readonly card: sources.Source,
    openPreset: (file: File) => Promise<void>,
    private readonly onChange: (source: sources.Source) => void,
  ) {
    this.source = card;
    const open = (file: File): Promise<void> => (/\.toml$/i.test(file.name) ? openPreset(file) : this.open(file));
    const picker = find("file", HTMLInputElement);
    picker.onchange = () => {
      [...(picker.files ?? [])].forEach((file) => attempt(() => open(file)));
      picker.value = "";
    };
    on("open", () => Object.assign(picker, { accept: "image/*,video/*,.mkv" }).click());
    on("open-preset", () => Object.assign(picker, { accept: ".toml" }).click());
    addEventListener("dragover", (event) => event.preventDefault());
    addEventListener("drop", (event) => {
      event.preventDefault();
      [...(event.dataTransfer?.files ?? [])].forEach((file) => attempt(() => open(file)));
    });
    on("camera", () => this.choose(sources.live("camera")));
    on("share", () => this.choose(sources.live("screen")));
    on("card", () => this.choose(Promise.resolve(card)));
    // Phones cannot share a screen with a page.
    find("share", HTMLElement).hidden = isSecureContext && !("getDisplayMedia" in navigator.mediaDevices);
  }

  /** Shows a picture or a video. */
  open(file: File): Promise<void> {
    say(`Opening ${file.name}… `);
    return this.choose(sources.file(file));
  }

  private async choose(opening: Promise<sources.Source>): Promise<void> {
    const [choice, source] = [++this.choice, await opening];
    if (choice !== this.choice) {
      source.stop();
      return;
    }
    say();
    this.use(source);
  }

  private use(source: sources.Source): void {
    this.source.stop();
    this.source = source;
    this.onChange(source);
  }

  /** The frame of this moment. If the source has failed, the test card takes its place. */
  async frame(): Promise<ImageBitmap> {
    const { source } = this;
    try {
      return await source.frame();
    } catch (error) {
      if (source === this.card) throw error;
      if (source === this.source) {
        say(`${causeOf(error)}, so this is the test card`);
        this.use(this.card);
      }
      return this.frame();
    }
  }
}
