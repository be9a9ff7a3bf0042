/** What the page and its workers say to each other. `wasm/src` has the other side of the JSON. */

export interface Named {
  name: string;
  summary: string;
}

export interface Catalogue {
  frameHz: number;
  looks: (Named & { title: string; hasScreen: boolean })[];
  devices: Named[];
  sources: { kind: string; links: Named[] }[];
}

export type Editor =
  | { kind: "slider"; least: number; most: number; step: number }
  | { kind: "menu"; choices: { name: string; level: number }[] }
  | { kind: "switch" }
  | { kind: "text" };

export interface Control {
  group: string;
  name: string;
  title: string;
  address: string;
  meaning: string;
  editor: Editor;
  /** Whether it is for any viewer, and is not a register or a part of the board. */
  isInFront: boolean;
  /** Whether the device has no use for it. */
  isIdle: boolean;
  /** Whether it acts on the sound alone. */
  isOfSound: boolean;
  isChanged: boolean;
  level: number;
  text: string;
}

export type Pairs = [string, string][];

export interface State {
  look: string | null;
  device: string;
  /** What the user should know of the last change. */
  notice: string | null;
  /** For each of the catalogue's kinds of source: the one in use, and whether another can be chosen. */
  sources: { chosen: string | null; isFree: boolean }[];
  /** The time of the last keyframe, in seconds. */
  lastKeyframe: number | null;
  changesSound: boolean;
  scaling: string;
  /** The screen's width over its height. With no screen, the picture has the shape of the input. */
  aspect: number | null;
  /** What the address has to hold to give this state again. */
  pairs: Pairs;
  preset: string;
  controls: Control[];
}

export type Request =
  | { kind: "open"; pairs: Pairs }
  | { kind: "preset"; text: string }
  | { kind: "set"; name: string; value: string | null }
  | { kind: "device"; name: string }
  | { kind: "source"; of: string; name: string | null };

export type Size = readonly [width: number, height: number];

/** The samples a second of a device's sound, which is left and right floats in turn. */
export const SOUND_RATE = 48_000;
export type Samples = Float32Array<ArrayBuffer>;

export interface Shown {
  picture: ImageBitmap;
  /** The time that the simulation has taken, if a GPU has drawn the screen. A smaller picture would save none of it. */
  signalMs: number | null;
}

/** What a worker that shows a device can do. */
export interface Jobs {
  start(module: WebAssembly.Module): Promise<Catalogue>;
  /** Draws screens with WebGL from now on, if there is a graphics card or none is needed. Says whether it will. */
  useGpu(needsCard: boolean): Promise<boolean>;
  request(request: Request): Promise<State>;
  /** Gives the screen's picture of the frame with a number, with the keyframes of a time. The frame is closed. */
  show(frame: ImageBitmap, number: number, seconds: number, size: Size): Promise<Shown>;
  /** Gives a small picture of a frame in the look with an index. The frame is closed. */
  thumbnail(frame: ImageBitmap, look: number, size: Size): Promise<ImageBitmap>;
  /** Gives what the device has made of the next samples, which begin at a time. */
  hear(samples: Samples, seconds: number): Promise<Samples>;
}

export interface Call {
  job: string;
  values: unknown[];
}

/** The end of a job, or the share of it that is done. */
export type Reply = { value: unknown } | { cause: string } | { done: number };

/** What is handed to another thread and not copied, of some values and of their members. */
export function handedOver(values: unknown[]): Transferable[] {
  const members = values.flatMap((value) => (value?.constructor === Object ? Object.values(value as Record<string, unknown>) : [value]));
  return members.filter((member) => member instanceof ImageBitmap);
}

/** The words of anything that was thrown. */
export function causeOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
