/** Keeps the device, its controls, its menus and the address in step. */

import { addressOf, onArrival, readAddress, visit, writeAddress } from "./address.js";
import { Controls } from "./controls.js";
import { attempt, find, make, on, say } from "./dom.js";
import type { Engine } from "./engine.js";
import { causeOf, type Catalogue, type Named, type Pairs, type Request, type State } from "./protocol.js";
import { download } from "./saving.js";
import { Undo } from "./undo.js";

const MOST_PRESET_BYTES = 1 << 16;
/** A camera or a video is seldom 4:3, and looks best if it fills the screen. */
const FILLING: Pairs = [["scaling", "fill"]];

function menu(id: string): HTMLSelectElement {
  return find(id, HTMLSelectElement);
}

function option({ name, summary }: Named): HTMLOptionElement {
  return new Option(`${name}: ${summary}`, name);
}

/** A preset's text, which Windows may have saved in UTF-16. */
async function textOf(file: File): Promise<string> {
  if (file.size > MOST_PRESET_BYTES) throw new Error(`it is longer than ${MOST_PRESET_BYTES} bytes`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  return new TextDecoder(bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8").decode(bytes);
}

export class Settings {
  private readonly controls = new Controls((request) => this.change(request));
  private readonly undo = new Undo();
  /** One for each kind of source. */
  private readonly sourceMenus: HTMLSelectElement[] = [];
  /** How many changes are on their way. The controls show only what the last one leaves. */
  private pending = 0;
  private hasSound = false;
  onChange: (state: State) => void = () => undefined;

  private constructor(
    private readonly engine: Engine,
    public state: State,
  ) {}

  static async open(engine: Engine, catalogue: Catalogue): Promise<Settings> {
    const settings = new Settings(engine, await engine.run("request", { kind: "open", pairs: FILLING }));
    settings.connect(catalogue);
    await settings.followAddress();
    return settings;
  }

  private connect({ devices, sources }: Catalogue): void {
    menu("device").append(...devices.map(option));
    on("device", (name) => this.change({ kind: "device", name }));
    for (const { kind, links } of sources) {
      const select = make("select", { id: `via-${kind}` }, new Option("None", ""), ...links.map(option));
      find("chain", HTMLElement).append(make("label", {}, kind.charAt(0).toUpperCase() + kind.slice(1), select));
      this.sourceMenus.push(select);
      on(select.id, (name) => this.change({ kind: "source", of: kind, name: name || null }));
    }
    on("scaling", (value) => this.change({ kind: "set", name: "scaling", value }));
    on("save-preset", () => download(new Blob([this.state.preset]), `${this.name}.toml`));
    on("link", async () => {
      const address = addressOf(this.pairs);
      const copy = async (): Promise<void> => navigator.clipboard.writeText(address);
      say(await copy().then(() => "The link is copied. It holds the settings, and none of your video", () => `Copy this link: ${address} `));
    });
    on("undo", () => this.step(-1));
    on("redo", () => this.step(1));
    addEventListener("keydown", (event) => {
      const [key, isTyping] = [event.key.toLowerCase(), event.target instanceof Element && event.target.matches("[type=text], [type=search], dialog *")];
      if (isTyping || !(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key)) return;
      event.preventDefault();
      attempt(() => this.step(key === "y" || event.shiftKey ? 1 : -1));
    });
    onArrival(() => attempt(() => this.followAddress()));
  }

  /** What a saved file is called. */
  get name(): string {
    return this.state.look ?? this.state.device;
  }

  /** The address leaves out the page's own way of scaling, and states any other. */
  private get pairs(): Pairs {
    const { pairs, scaling } = this.state;
    return [...pairs.filter(([name]) => name !== "scaling"), ...(scaling === "fill" ? [] : ([["scaling", scaling]] as Pairs))];
  }

  private async followAddress(): Promise<void> {
    const open = async (): Promise<void> => this.apply({ kind: "open", pairs: [...FILLING, ...readAddress()] }, () => this.undo.note(this.state.pairs));
    await open().catch((error: unknown) => say(`The settings in this address cannot be used: ${causeOf(error)}`));
    this.undo.note(this.state.pairs);
    this.show();
  }

  /** Starts again from a look. */
  start(look: string): Promise<void> {
    return this.change({ kind: "open", pairs: [["look", look], ["scaling", this.state.scaling]] });
  }

  async openPreset(file: File): Promise<void> {
    try {
      await this.change({ kind: "preset", text: await textOf(file) });
    } catch (error) {
      throw new Error(`Cannot open ${file.name}: ${causeOf(error)}`, { cause: error });
    }
  }

  /** Says whether the source has sound. */
  hear(hasSound: boolean): void {
    this.hasSound = hasSound;
    this.show();
  }

  private async step(way: -1 | 1): Promise<void> {
    const pairs = this.undo.go(way);
    if (pairs) await this.apply({ kind: "open", pairs }, () => writeAddress(this.pairs));
  }

  /** Makes a change. A look, a device or a preset is a new place in the browser's history. */
  private change(request: Request): Promise<void> {
    return this.apply(request, () => {
      this.undo.note(this.state.pairs, request.kind === "set" ? request.name : "");
      (["set", "source"].includes(request.kind) ? writeAddress : visit)(this.pairs);
    });
  }

  /** Sends a request, and does some work with its state. If it is refused, the controls go back. */
  private async apply(request: Request, then: () => void): Promise<void> {
    this.pending += 1;
    try {
      this.state = await this.engine.run("request", request);
      then();
      say(this.state.notice ?? "");
    } finally {
      if (--this.pending === 0) this.show();
    }
  }

  private show(): void {
    const { controls, device, scaling, sources, aspect } = this.state;
    this.controls.show(controls, this.hasSound);
    menu("device").value = device;
    // With no screen, the picture keeps its own shape.
    Object.assign(menu("scaling"), { value: scaling, disabled: aspect === null });
    sources.forEach(({ chosen, isFree }, index) => Object.assign(this.sourceMenus[index] ?? {}, { value: chosen ?? "", disabled: !isFree }));
    find("undo", HTMLButtonElement).disabled = !this.undo.can(-1);
    find("redo", HTMLButtonElement).disabled = !this.undo.can(1);
    this.onChange(this.state);
  }
}
