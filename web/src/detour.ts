/** On the audio thread: hands a video's sound to the page in blocks, and plays what comes back. */

import type { Samples } from "./protocol.js";

declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}
declare function registerProcessor(name: string, processor: new () => AudioWorkletProcessor): void;

/** The floats in a block. After a gap, it plays again once it has the first number of them, and it never holds more than the second. */
const BLOCK = 2048;
const [ENOUGH, MOST] = [3 * BLOCK, 12 * BLOCK];

registerProcessor(
  "detour",
  class extends AudioWorkletProcessor {
    private readonly taken = new Float32Array(BLOCK);
    private filled = 0;
    private readonly waiting = new Float32Array(MOST);
    private count = 0;
    private isPlaying = false;

    constructor() {
      super();
      this.port.onmessage = ({ data }: MessageEvent<Samples>) => {
        if (this.count + data.length > MOST) this.count = 0;
        this.waiting.set(data.subarray(0, MOST), this.count);
        this.count += Math.min(data.length, MOST);
      };
    }

    process([input]: Float32Array[][], [output = []]: Float32Array[][]): boolean {
      const length = 2 * (output[0]?.length ?? 0);
      for (let at = 0; at < length && input?.length; at++) {
        this.taken[this.filled] = input[at % 2]?.[at >> 1] ?? 0;
        this.filled = (this.filled + 1) % BLOCK;
        if (this.filled === 0) this.port.postMessage(this.taken);
      }
      this.isPlaying = this.count >= (this.isPlaying ? length : ENOUGH);
      if (!this.isPlaying) return true;
      output.forEach((side, index) => side.forEach((_, at) => (side[at] = this.waiting[2 * at + index] ?? 0)));
      this.waiting.copyWithin(0, length, this.count);
      this.count -= length;
      return true;
    }
  },
);
