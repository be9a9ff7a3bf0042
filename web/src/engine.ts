/** The page's end of a worker. */

import { moduleName } from "./modules.js";
import { handedOver, type Call, type Jobs, type Reply } from "./protocol.js";

export async function compile(): Promise<WebAssembly.Module> {
  const response = await fetch(moduleName());
  if (!response.ok) throw new Error(`the simulator did not load (${response.status})`);
  // Compiling from the stream would need the server to state the file's type.
  return WebAssembly.compile(await response.arrayBuffer());
}

type Work = (...values: never[]) => Promise<unknown>;
type Ending = Exclude<Reply, { done: number }>;

export class Engine<Own extends Record<keyof Own, Work> = Jobs> {
  onProgress: (done: number) => void = () => undefined;
  private readonly worker: Worker;
  private readonly waiting: ((reply: Ending) => void)[] = [];
  /** Why it has stopped, if it has. */
  private cause: string | null = null;

  constructor(script = "worker.js") {
    this.worker = new Worker(script, { type: "module" });
    this.worker.onmessage = ({ data }: MessageEvent<Reply>) => ("done" in data ? this.onProgress(data.done) : this.waiting.shift()?.(data));
    this.worker.onerror = () => this.stop("the simulator has stopped; load the page again");
  }

  async run<Job extends keyof Own & string>(job: Job, ...values: Parameters<Own[Job]>): Promise<Awaited<ReturnType<Own[Job]>>> {
    if (this.cause !== null) throw new Error(this.cause);
    this.worker.postMessage({ job, values } satisfies Call, handedOver(values));
    const reply = await new Promise<Ending>((settle) => this.waiting.push(settle));
    if ("cause" in reply) throw new Error(reply.cause);
    return reply.value as Awaited<ReturnType<Own[Job]>>;
  }

  /** Ends the worker, and fails its jobs with a cause. */
  stop(cause: string): void {
    this.worker.terminate();
    this.cause ??= cause;
    this.waiting.splice(0).forEach((settle) => settle({ cause }));
  }
}
