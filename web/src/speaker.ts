/** Plays a video's sound through the device's tape or aerial. A worker of its own does that, so that slow pictures leave no gaps. */

import { attempt, say } from "./dom.js";
import { Engine } from "./engine.js";
import { SOUND_RATE, type Samples, type State } from "./protocol.js";

/** With this many blocks unanswered, which is two seconds, the machine is too slow for this device's sound. */
const MOST_BEHIND = 94;

interface Rig {
  context: AudioContext;
  detour: AudioWorkletNode;
  engine: Engine;
}

export class Speaker {
  private rig: Promise<Rig> | undefined;
  private video: HTMLVideoElement | undefined;
  /** The last video that has been led through the rig. That cannot be undone. */
  private tapped: { video: HTMLVideoElement; node: MediaElementAudioSourceNode } | undefined;
  private state: State | undefined;
  private behind = 0;
  private isTooSlow = false;

  constructor(private readonly module: WebAssembly.Module) {}

  private async build(): Promise<Rig> {
    const [context, engine] = [new AudioContext({ sampleRate: SOUND_RATE }), new Engine()];
    await Promise.all([context.audioWorklet.addModule("detour.js"), engine.run("start", this.module)]);
    const detour = new AudioWorkletNode(context, "detour", { channelCount: 2, channelCountMode: "explicit", outputChannelCount: [2] });
    detour.port.onmessage = ({ data }: MessageEvent<Samples>) => attempt(() => this.pass(data, { context, detour, engine }));
    // A browser lets sound begin only at a click or a key.
    ["click", "keydown"].forEach((kind) => addEventListener(kind, () => void context.resume()));
    return { context, detour, engine };
  }

  private async pass(samples: Samples, { detour, engine }: Rig): Promise<void> {
    if (this.isTooSlow || !this.video || this.video.paused || this.video.muted) return;
    if (this.behind >= MOST_BEHIND) {
      this.isTooSlow = true;
      say("This machine is too slow to play this look's sound, so you hear the video's own. An export will have the look's");
      return this.connect();
    }
    this.behind += 1;
    detour.port.postMessage(await engine.run("hear", samples, this.video.currentTime).finally(() => (this.behind -= 1)));
  }

  /** Takes the video, if there is one, and the device. */
  follow(video: HTMLVideoElement | undefined, state: State): void {
    const chosen = (it: State | undefined): string => JSON.stringify([it?.device, it?.sources]);
    this.isTooSlow &&= chosen(state) === chosen(this.state);
    [this.video, this.state] = [video, state];
    attempt(() => this.connect());
  }

  private async connect(): Promise<void> {
    // Only a secure page has worklets.
    if (!this.rig && !(this.video && this.state?.changesSound && isSecureContext)) return;
    const { context, detour, engine } = await (this.rig ??= this.build());
    const { video, state } = this;
    this.tapped?.node.disconnect();
    detour.disconnect();
    if (!video || !state) return;
    if (this.tapped?.video !== video) this.tapped = { video, node: context.createMediaElementSource(video) };
    const isCarried = state.changesSound && !this.isTooSlow;
    (isCarried ? this.tapped.node.connect(detour) : this.tapped.node).connect(context.destination);
    if (isCarried) await engine.run("request", { kind: "open", pairs: state.pairs });
  }
}
