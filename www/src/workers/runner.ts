import { signal } from "@preact/signals";
import { Port } from "./port";
import { Cancellation, Refusal, type Operations, type Output } from "./protocol";

/** How long work that nobody waits for may hold up the rest, at the least. */
const PATIENCE_MS = 1000;

/** `start` fetches and compiles the worker's wasm. `load` replaces its data; if it refuses, the old data stays. */
type Stateful<Data> = Operations & { start: () => unknown; load: (data: Data) => unknown };

interface Task<Data> {
  data: Data;
  name: string;
  args: unknown[];
  signal?: AbortSignal;
  resolve: (value: unknown) => void;
  reject: (error: unknown) => void;
}

export interface Activity {
  /** The name of the operation. */
  name: string;
  since: number;
}

/**
 * Runs tasks in turn in a worker that holds data, and loads the data only when it changes.
 * Wasm cannot be interrupted and does not survive a trap, so the remedy for both is a new worker.
 */
export class Runner<Data, Served extends Stateful<Data>> {
  readonly activity = signal<Activity | undefined>(undefined);
  readonly #spawn: () => Worker;
  #port?: Port;
  #loaded?: Data;
  #refused?: { data: Data; refusal: Refusal };
  #loadMilliseconds = 0;
  #queue: Task<Data>[] = [];
  #running?: Task<Data>;
  #watchdog?: number;

  constructor(spawn: () => Worker) {
    this.#spawn = spawn;
  }

  /** The signal says that the caller has lost interest. */
  run<Name extends keyof Served & string>(
    data: Data,
    name: Name,
    args: Parameters<Served[Name]>,
    signal?: AbortSignal,
  ): Promise<Output<Served[Name]>> {
    return new Promise<unknown>((resolve, reject) => {
      this.#queue.push({ data, name, args, signal, resolve, reject });
      signal?.addEventListener("abort", () => this.#watch());
      if (this.#running) this.#watch();
      else void this.#drain();
    }) as Promise<Output<Served[Name]>>;
  }

  cancel() {
    for (const task of this.#queue.splice(0)) task.reject(new Cancellation());
    if (this.#running) this.#discardWorker();
  }

  async #drain() {
    while ((this.#running = this.#queue.shift())) {
      const task = this.#running;
      try {
        task.resolve(await this.#perform(task));
      } catch (error) {
        if (!(error instanceof Refusal || error instanceof Cancellation)) this.#discardWorker();
        task.reject(error);
      }
    }
    clearTimeout(this.#watchdog);
    this.activity.value = undefined;
  }

  async #perform({ data, name, args, signal }: Task<Data>) {
    const call = (name: string, args: unknown[]) => {
      if (signal?.aborted || !this.#port) throw new Cancellation();
      this.activity.value = { name, since: performance.now() };
      this.#watch();
      return this.#port.call(name, args);
    };
    if (signal?.aborted) throw new Cancellation();
    if (this.#refused?.data === data) throw this.#refused.refusal;
    if (!this.#port) {
      this.#port = new Port(this.#spawn());
      await call("start", []);
    }
    if (this.#loaded !== data) {
      const since = performance.now();
      await call("load", [data]).catch((error: unknown) => {
        if (error instanceof Refusal) this.#refused = { data, refusal: error };
        throw error;
      });
      this.#loaded = data;
      this.#loadMilliseconds = performance.now() - since;
    }
    return call(name, args);
  }

  /** Gives up on the running task after a while, if its caller has. */
  #watch() {
    clearTimeout(this.#watchdog);
    const [running, activity] = [this.#running, this.activity.peek()];
    if (!running?.signal?.aborted || !activity || activity.name === "start") return;
    const wanted = this.#queue.filter(({ signal }) => !signal?.aborted);
    const sameData = wanted.length === 0 || wanted.some(({ data }) => data === running.data);
    if (activity.name === "load" && sameData) return;
    // A new worker has to load the data again, so it pays to wait about that long for this one.
    const patience = Math.max(PATIENCE_MS, sameData ? this.#loadMilliseconds : 0);
    this.#watchdog = setTimeout(() => this.#discardWorker(), activity.since + patience - performance.now());
  }

  #discardWorker() {
    this.#port?.close();
    this.#port = undefined;
    this.#loaded = undefined;
  }
}
