/** Runs a device off the page's thread. */

import type { Jobs, Shown, Size } from "./protocol.js";
import { serve } from "./serve.js";
import { Simulator } from "./simulator.js";
import { WebGl } from "./webgl.js";

let simulator: Simulator;
let gpu: WebGl | null = null;

function load(frame: ImageBitmap): void {
  simulator.load([frame.width, frame.height], (pen) => pen.drawImage(frame, 0, 0));
  frame.close();
}

/** Draws the frame that is loaded. If the GPU fails, the processor takes over for good. */
async function show(number: number, seconds: number, size: Size, began: number): Promise<Shown> {
  const pixels = simulator.draw("show", number, seconds, ...size);
  if (pixels.length > 0) return { picture: await createImageBitmap(new ImageData(pixels, ...size)), signalMs: null };
  const [signalMs, picture] = [performance.now() - began, gpu?.picture()];
  if (picture) return { picture, signalMs };
  simulator.useGpu((gpu = null));
  return show(number, seconds, size, began);
}

serve({
  async start(module) {
    simulator = await Simulator.start(module);
    return simulator.catalogue();
  },
  useGpu(needsCard) {
    simulator.useGpu((gpu = WebGl.open(needsCard)));
    return Promise.resolve(gpu !== null);
  },
  request: (request) => Promise.resolve(simulator.request(request)),
  show(frame, number, seconds, size) {
    const began = performance.now();
    load(frame);
    return show(number, seconds, size, began);
  },
  thumbnail(frame, look, size) {
    load(frame);
    return createImageBitmap(new ImageData(simulator.draw("thumbnail", look, ...size), ...size));
  },
  hear: (samples, seconds) => Promise.resolve(simulator.hear(samples, seconds)),
} satisfies Jobs);
