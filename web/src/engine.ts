/** The page's end of a worker. */

import type { Call, Jobs, Reply } from "./protocol.js";

/** The smallest module with an instruction of relaxed SIMD: one function that truncates zeros, and drops them. */
const RELAXED = [0, 97, 115, 109, 1, 0, 0, 0, 1, 4, 1, 96, 0, 0, 3, 2, 1, 0, 10, 12, 1, 10, 0, 65, 0, 253, 15, 253, 129, 2, 26, 11];

/** Compiles the faster of the two modules that the browser can run. */
export async function compile(): Promise<WebAssembly.Module> {
  const name = WebAssembly.validate(new Uint8Array(RELAXED)) ? "relaxed-simd" : "simd128";
  const response = await fetch(new URL(`${name}.wasm`, import.meta.url));
  if (!response.ok) throw new Error(`the simulator did not load (${response.status})`);
  // Compiling from the stream would need the server to state the file's type.
  return WebAssembly.compile(await response.arrayBuffer());
}

export class Engine {
  private readonly worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  private readonly waiting: ((reply: Reply) => void)[] = [];

  constructor() {
    this.worker.onmessage = ({ data }: MessageEvent<Reply>) => this.waiting.shift()?.(data);
    this.worker.onerror = () => this.waiting.splice(0).forEach((settle) => settle({ cause: "the simulator has stopped" }));
  }

  async run<Job extends keyof Jobs>(job: Job, ...values: Parameters<Jobs[Job]>): Promise<Awaited<ReturnType<Jobs[Job]>>> {
    this.worker.postMessage({ job, values } satisfies Call, (values as unknown[]).filter((value) => value instanceof ImageBitmap));
    const reply = await new Promise<Reply>((settle) => this.waiting.push(settle));
    if ("cause" in reply) throw new Error(reply.cause);
    return reply.value as Awaited<ReturnType<Jobs[Job]>>;
  }
}
