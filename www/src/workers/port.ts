// The page's side of a call.

import { Cancellation, Refusal, type Operations, type Output, type Reply, type Request } from "./protocol";

/** A worker that takes one call at a time. */
export class Port {
  readonly #worker: Worker;
  #pending?: { resolve: (value: unknown) => void; reject: (error: Error) => void };

  constructor(worker: Worker) {
    this.#worker = worker;
    worker.onmessage = ({ data: reply }: MessageEvent<Reply>) => {
      if (reply.type === "value") this.#pending?.resolve(reply.value);
      else if (reply.type === "refusal") this.#pending?.reject(new Refusal(reply.message, reply.diagnostics));
      else this.#pending?.reject(new Error(reply.message));
    };
    worker.onerror = (event) => this.#pending?.reject(new Error(event.message || "Its script did not load."));
  }

  call(name: string, args: unknown[]): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.#pending = { resolve, reject };
      this.#worker.postMessage({ name, args } satisfies Request);
    });
  }

  close() {
    this.#worker.terminate();
    this.#pending?.reject(new Cancellation());
  }
}

/** For operations that keep no state: each call has a worker of its own, which ends with it. */
export function disposableWorker<Served extends Operations>(spawn: () => Worker) {
  return async <Name extends keyof Served & string>(
    name: Name,
    args: Parameters<Served[Name]>,
    signal?: AbortSignal,
  ) => {
    signal?.throwIfAborted();
    const port = new Port(spawn());
    signal?.addEventListener("abort", () => port.close());
    try {
      return (await port.call(name, args)) as Output<Served[Name]>;
    } finally {
      port.close();
    }
  };
}
