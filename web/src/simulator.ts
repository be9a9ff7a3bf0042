/** The WebAssembly module, as calls that take and give plain values. */

import type { Catalogue, Request, Samples, Size, State } from "./protocol.js";
import type { GpuCall, WebGl } from "./webgl.js";

type Draw = (width: number, height: number, ...rest: number[]) => number;

interface Exports extends Record<"show" | "film" | "thumbnail", Draw> {
  memory: WebAssembly.Memory;
  input: (length: number) => number;
  output: () => number;
  request: () => number;
  catalogue: () => number;
  use_gpu: (isUsed: boolean) => number;
  planar: (isNv12: boolean, red: number, blue: number, isFullRange: boolean, pixelAspect: number) => void;
  hear: (seconds: number) => number;
}

export type Pen = OffscreenCanvasRenderingContext2D;

/** A frame as a decoder gives it. A browser's own way from that to RGB is coarser than the simulator's. */
export interface Planes {
  bytes: Uint8Array;
  isNv12: boolean;
  /** The weights of red and blue in its luma. */
  weights: readonly [number, number];
  isFullRange: boolean;
  pixelAspect: number;
}

export class Simulator {
  private wasm!: Exports;
  private gpu: WebGl | null = null;
  private size: Size = [0, 0];
  private readonly canvas = new OffscreenCanvas(1, 1);

  static async start(module: WebAssembly.Module): Promise<Simulator> {
    const own = new Simulator();
    const call = (text: number, textLength: number, bytes: number, length: number): void => {
      const request = JSON.parse(new TextDecoder().decode(own.bytes(text, textLength))) as GpuCall;
      own.gpu?.call(request, own.bytes(bytes, length));
    };
    own.wasm = (await WebAssembly.instantiate(module, { gpu: { call } })).exports as unknown as Exports;
    return own;
  }

  private bytes(address: number, length: number): Uint8ClampedArray<ArrayBuffer> {
    return new Uint8ClampedArray(this.wasm.memory.buffer, address >>> 0, length);
  }

  private give({ buffer, byteOffset, byteLength }: ArrayBufferView): void {
    this.bytes(this.wasm.input(byteLength), byteLength).set(new Uint8ClampedArray(buffer, byteOffset, byteLength));
  }

  /** The answer of a call that has returned a length, which is negative for an error. It lasts until the next call. */
  private take(length: number): Uint8ClampedArray<ArrayBuffer> {
    const bytes = this.bytes(this.wasm.output(), Math.abs(length));
    if (length < 0) throw new Error(new TextDecoder().decode(bytes));
    return bytes;
  }

  catalogue(): Catalogue {
    return JSON.parse(new TextDecoder().decode(this.take(this.wasm.catalogue()))) as Catalogue;
  }

  request(request: Request): State {
    this.give(new TextEncoder().encode(JSON.stringify(request)));
    return JSON.parse(new TextDecoder().decode(this.take(this.wasm.request()))) as State;
  }

  useGpu(gpu: WebGl | null): void {
    this.gpu = gpu;
    this.take(this.wasm.use_gpu(gpu !== null));
  }

  /** Takes a frame of a size, or what paints it, for the calls of `draw` that follow. */
  load(size: Size, paint: Planes | ((pen: Pen) => void)): void {
    const [width, height] = (this.size = size);
    if ("bytes" in paint) {
      this.give(paint.bytes);
      this.wasm.planar(paint.isNv12, ...paint.weights, paint.isFullRange, paint.pixelAspect);
      return;
    }
    if (this.canvas.width !== width || this.canvas.height !== height) Object.assign(this.canvas, { width, height });
    const pen = this.canvas.getContext("2d", { willReadFrequently: true });
    if (!pen) throw new Error("this browser cannot read a picture's pixels");
    pen.clearRect(0, 0, width, height);
    paint(pen);
    this.give(pen.getImageData(0, 0, width, height).data);
  }

  /** Makes a picture of that frame. `wasm/src/lib.rs` says what each call takes. */
  draw(call: "show" | "film" | "thumbnail", ...values: number[]): Uint8ClampedArray<ArrayBuffer> {
    return this.take(this.wasm[call](...this.size, ...values));
  }

  hear(samples: Samples, seconds: number): Samples {
    this.give(samples);
    return new Float32Array(this.take(this.wasm.hear(seconds)).slice().buffer);
  }
}
