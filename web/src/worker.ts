/** Runs the WebAssembly, off the page's thread. It answers each call in turn. */

import { causeOf, type Call, type Catalogue, type Jobs, type Reply, type Size, type State } from "./protocol.js";

type Draw = (width: number, height: number, which: number, shownWidth: number, shownHeight: number) => number;

interface Exports {
  memory: WebAssembly.Memory;
  input: (length: number) => number;
  output: () => number;
  request: () => number;
  catalogue: () => number;
  show: Draw;
  thumbnail: Draw;
}

let wasm: Exports;
const canvas = new OffscreenCanvas(1, 1);

function give(bytes: ArrayLike<number>): void {
  // Asking for room may move the memory, so that has to come first.
  const address = wasm.input(bytes.length) >>> 0;
  new Uint8Array(wasm.memory.buffer).set(bytes, address);
}

/** The answer of a call that has returned a length, which is negative for an error. */
function take(length: number): Uint8ClampedArray<ArrayBuffer> {
  const bytes = new Uint8ClampedArray(wasm.memory.buffer, wasm.output() >>> 0, Math.abs(length));
  if (length < 0) throw new Error(new TextDecoder().decode(bytes));
  return bytes;
}

function takeJson(length: number): unknown {
  return JSON.parse(new TextDecoder().decode(take(length)));
}

function draw(call: Draw, frame: ImageBitmap, which: number, size: Size): Promise<ImageBitmap> {
  const { width, height } = frame;
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext("2d", { willReadFrequently: true });
  if (!context) throw new Error("this browser cannot read a picture's pixels");
  context.globalCompositeOperation = "copy";
  context.drawImage(frame, 0, 0);
  frame.close();
  give(context.getImageData(0, 0, width, height).data);
  return createImageBitmap(new ImageData(take(call(width, height, which, ...size)), ...size));
}

const jobs: Jobs = {
  async start(module) {
    wasm = (await WebAssembly.instantiate(module)).exports as unknown as Exports;
    return takeJson(wasm.catalogue()) as Catalogue;
  },
  request(request) {
    give(new TextEncoder().encode(JSON.stringify(request)));
    return Promise.resolve(takeJson(wasm.request()) as State);
  },
  show: (frame, number, size) => draw(wasm.show, frame, number, size),
  thumbnail: (frame, look, size) => draw(wasm.thumbnail, frame, look, size),
};

async function answer({ job, values }: Call): Promise<void> {
  try {
    const value = await (jobs[job] as (...values: unknown[]) => Promise<unknown>)(...values);
    postMessage({ value } satisfies Reply, { transfer: value instanceof ImageBitmap ? [value] : [] });
  } catch (error) {
    postMessage({ cause: causeOf(error) } satisfies Reply);
  }
}

let turn = Promise.resolve();
onmessage = ({ data }: MessageEvent<Call>) => (turn = turn.then(() => answer(data)));
