/** A worker's end of its calls. */

import { causeOf, handedOver, type Call, type Reply } from "./protocol.js";

/** Answers each call in turn. */
export function serve(jobs: object): void {
  const answer = async ({ job, values }: Call): Promise<void> => {
    try {
      const value = await (jobs as Record<string, (...values: unknown[]) => unknown>)[job]?.(...values);
      postMessage({ value } satisfies Reply, { transfer: handedOver([value]) });
    } catch (error) {
      postMessage({ cause: causeOf(error) } satisfies Reply);
    }
  };
  let turn = Promise.resolve();
  onmessage = ({ data }: MessageEvent<Call>) => (turn = turn.then(() => answer(data)));
}

/** Tells the caller how much of the job is done. */
export function report(done: number): void {
  postMessage({ done } satisfies Reply);
}
