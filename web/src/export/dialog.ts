/** The choices of an export, and its progress. */

import { attempt, clockText, find, on, say } from "../dom.js";
import { Engine } from "../engine.js";
import type { Inputs } from "../inputs.js";
import { within } from "../pictures.js";
import type { Player } from "../player.js";
import { causeOf, type Size } from "../protocol.js";
import { download, savedName } from "../saving.js";
import type { Settings } from "../settings.js";
import type { Timeline } from "../timeline.js";
import type { Container, ExportJobs, Facts, Order, Origin } from "./order.js";
import { outlook } from "./outlook.js";
import { remove, removeLater, room } from "./storage.js";

/** The shorter sides that are offered. A screen's mask and scanlines show from the usual one on. */
const [SIDES, USUAL_SIDE] = [[480, 720, 1080, 1440, 2160], 720];
const MOST: Size = [4096, 4096];
/** A clip of a still or of the test card lasts at most this many seconds. */
const LONGEST_CLIP_S = 600;

const field = (id: string): HTMLInputElement => find(`export-${id}`, HTMLInputElement);
const menu = (id: string): HTMLSelectElement => find(`export-${id}`, HTMLSelectElement);
const note = (text: string): void => void (find("export-note", HTMLElement).textContent = text);

/** The even size of some shape with a shorter side. */
function sized(aspect: number, side: number): Size {
  const [width, height] = within(aspect < 1 ? [side, side / aspect] : [side * aspect, side], MOST);
  return [Math.max(16, 2 * Math.round(width / 2)), Math.max(16, 2 * Math.round(height / 2))];
}

/** One opening of the dialog. */
interface Session {
  engine: Engine<ExportJobs>;
  facts?: Facts;
  order?: Order;
}

export class Exporter {
  isBusy = false;
  private readonly dialog = find("exporter", HTMLDialogElement);
  private readonly button = find("export-begin", HTMLButtonElement);
  private session: Session | undefined;
  /** The number of the last change of a choice. */
  private turn = 0;

  constructor(
    private readonly module: WebAssembly.Module,
    private readonly parts: { inputs: Inputs; settings: Settings; timeline: Timeline; player: Player },
  ) {
    on("export", () => this.open());
    ["format", "size", "from", "to"].forEach((id) => on(`export-${id}`, () => this.plan()));
    on("export-begin", () => this.write());
    on("export-cancel", () => this.dialog.close());
    ["from", "to"].forEach((id) => field(id).addEventListener("keydown", ({ key }) => key === "Enter" && attempt(() => this.plan().then(() => this.button.click()))));
    // The choices were made for the look that Back has just left. A running export keeps its own.
    addEventListener("popstate", () => this.isBusy || this.dialog.close());
    this.dialog.onclose = () => {
      this.session?.engine.stop("it was cancelled");
      [this.session, parts.player.share] = [undefined, 1];
    };
  }

  async open(): Promise<void> {
    const { inputs, settings, timeline, player } = this.parts;
    const { file, live, player: video } = inputs.source;
    if (live) throw new Error(`Press Record first. The ${live.kind} is exported when you stop`);
    if (!("VideoEncoder" in window)) {
      throw new Error(`${isSecureContext ? "This browser cannot write video" : "Video can be written only on a page that is served over HTTPS"}. You can still save a picture, or a preset for the command`);
    }
    const origin: Origin = file ? { kind: video ? "video" : "picture", file } : { kind: "card" };
    const session: Session = (this.session = { engine: new Engine<ExportJobs>("export.js") });
    video?.pause();
    player.share = 0;
    this.enable(false);
    find("export-progress", HTMLElement).hidden = true;
    note("Reading…");
    this.dialog.showModal();
    const facts = await this.during(session, session.engine.run("open", this.module, origin));
    if (!facts) return;
    session.facts = facts;
    const [own, [from, to]] = [Math.min(...facts.size), timeline.range];
    const aspect = settings.state.aspect ?? facts.size[0] / facts.size[1];
    const usual = settings.state.aspect === null ? Math.min(own, 2160) : USUAL_SIDE;
    const sides = [...new Set([...SIDES, usual])].sort((a, b) => a - b);
    menu("size").replaceChildren(...sides.map((side) => new Option(sized(aspect, side).join(" × "), sized(aspect, side).join("x"), false, side === usual)));
    const end = origin.kind === "picture" && facts.seconds !== null ? facts.seconds : Math.min(to, facts.seconds ?? to);
    [field("from").value, field("to").value] = [`${Math.floor(from * 1000) / 1000}`, `${Math.ceil(end * 1000) / 1000}`];
    this.enable(true);
    await this.plan();
    this.button.focus();
  }

  private enable(canChoose: boolean): void {
    find("export-choices", HTMLFieldSetElement).disabled = !canChoose;
    this.button.disabled = true;
  }

  /** Waits for some work of a session. If it fails and has not been cancelled, the dialog gives way to the cause. */
  private async during<T>(session: Session, work: Promise<T>): Promise<T | undefined> {
    try {
      return await work;
    } catch (error) {
      if (session !== this.session) return undefined;
      this.dialog.close();
      say(`Cannot export ${this.parts.inputs.source.file?.name ?? "the test card"}: ${causeOf(error)}`);
      return undefined;
    }
  }

  /** Says what the choices will give, and whether the browser can do that. */
  private async plan(): Promise<void> {
    const [{ session }, turn] = [this, ++this.turn];
    if (!session?.facts) return;
    this.button.disabled = true;
    const [engine, facts, container] = [session.engine, session.facts, menu("format").value as Container];
    const other = container === "mp4" ? "webm" : "mp4";
    const [width = 0, height = 0] = menu("size").value.split("x").map(Number);
    const [size, last] = [[width, height] as const, facts.seconds ?? LONGEST_CLIP_S];
    const asked = await this.during(session, Promise.all([engine.run("offer", container, size), engine.run("offer", other, size), room()]));
    if (!asked || turn !== this.turn) return;
    const [offer, otherOffer, { stored, mostBytes }] = asked;
    const [from, to] = [field("from").valueAsNumber, field("to").valueAsNumber];
    const seconds = Math.min(to, last) - from;
    const order = { pairs: this.parts.settings.state.pairs, container, size, stored, mostBytes };
    session.order = { ...order, range: [from, facts.seconds !== null && to >= last ? Infinity : from + seconds] };
    const [isPossible, text] = from >= 0 && seconds > 0 ? outlook(session.order, seconds, facts, [offer, otherOffer]) : [false, `The range has to run forwards, between 0 and ${last.toFixed(1)} seconds.`];
    note(text);
    this.button.disabled = !isPossible;
  }

  private async write(): Promise<void> {
    const [{ session }, { inputs, settings }, began] = [this, this.parts, performance.now()];
    if (!session?.order) return;
    const [engine, order, bar] = [session.engine, session.order, Object.assign(find("export-progress", HTMLProgressElement), { hidden: false, value: 0 })];
    const name = `${savedName(inputs.source.file, settings.name)}.${order.container}`;
    this.parts.timeline.mark(...order.range);
    this.enable(false);
    find("export-cancel", HTMLElement).focus();
    note("Starting…");
    engine.onProgress = (done) => {
      bar.value = done;
      note(`${Math.floor(100 * done)} % done, and about ${clockText((((performance.now() - began) / 1000) * (1 - done)) / done, true)} left.`);
    };
    this.isBusy = true;
    // A browser freezes a hidden tab, unless it holds a lock.
    const video = await this.during(session, navigator.locks.request(`export ${began}`, () => engine.run("write", order)));
    this.isBusy = false;
    if (order.stored) (video ? removeLater : (name: string) => attempt(() => remove(name)))(order.stored);
    if (!video) return;
    download(new Blob([video], { type: `video/${order.container}` }), name);
    this.dialog.close();
    say(`Saved ${name} `);
  }
}
