import type { InputFiles } from "../workspace/workspace";
import type { Job, Outcome, Reply, Request } from "./protocol";

/** How long outdated work may hold up a newer job, at the least. */
const PATIENCE_MS = 1000;

interface Running {
  job: Job;
  /** "starting" is the download and compilation of the wasm, which a new worker would only repeat. */
  phase: "starting" | "loading" | "querying";
  loads: boolean;
  since: number;
}

/**
 * Runs jobs in a worker, one at a time, and reports only on the newest.
 * Wasm cannot be interrupted and does not survive a trap, so the remedy for both is a new worker.
 */
export class EngineClient {
  readonly #onOutcome: (job: Job, outcome: Outcome) => void;
  #worker?: Worker;
  #loadedInputs?: InputFiles;
  #loadMilliseconds = 0;
  #running?: Running;
  #waiting?: Job;
  #watchdog?: number;

  constructor(onOutcome: (job: Job, outcome: Outcome) => void) {
    this.#onOutcome = onOutcome;
  }

  submit(job: Job) {
    this.#waiting = job;
    this.#advance();
  }

  #advance() {
    clearTimeout(this.#watchdog);
    const job = this.#waiting;
    if (!job) return;
    if (this.#running) this.#watch(this.#running, job);
    else this.#send(job);
  }

  #send(job: Job) {
    this.#worker ??= this.#spawn();
    const loads = job.inputs !== this.#loadedInputs;
    this.#waiting = undefined;
    this.#loadedInputs = job.inputs;
    this.#running = { job, phase: "starting", loads, since: performance.now() };
    this.#worker.postMessage({ ...job, inputs: loads ? job.inputs : undefined } satisfies Request);
  }

  #watch(running: Running, next: Job) {
    const sameInputs = next.inputs === running.job.inputs;
    if (running.phase === "starting" || (running.phase === "loading" && sameInputs)) return;
    // A new worker has to load the inputs again, so it pays to wait about that long for this one.
    const patience = Math.max(PATIENCE_MS, sameInputs ? this.#loadMilliseconds : 0);
    this.#watchdog = setTimeout(
      () => {
        this.#discardWorker();
        this.#advance();
      },
      running.since + patience - performance.now(),
    );
  }

  #spawn(): Worker {
    const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    const receive = (reply: Reply) => {
      if (worker === this.#worker) this.#receive(reply);
    };
    worker.onmessage = (event: MessageEvent<Reply>) => receive(event.data);
    worker.onerror = (event) => receive({ type: "crashed", message: event.message || "Its script did not load." });
    return worker;
  }

  #receive(reply: Reply) {
    const running = this.#running;
    if (!running) return;
    const now = performance.now();
    switch (reply.type) {
      case "started":
        this.#running = { ...running, phase: running.loads ? "loading" : "querying", since: now };
        break;
      case "loaded":
        this.#loadMilliseconds = now - running.since;
        this.#running = { ...running, phase: "querying", since: now };
        break;
      case "done":
        this.#finish(running.job, reply.outcome);
        break;
      case "crashed":
        this.#discardWorker();
        this.#finish(running.job, { inputDiagnostics: [], queryDiagnostics: [], crash: reply.message });
    }
    this.#advance();
  }

  #finish(job: Job, outcome: Outcome) {
    this.#running = undefined;
    if (!this.#waiting) this.#onOutcome(job, outcome);
  }

  #discardWorker() {
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#loadedInputs = undefined;
    this.#running = undefined;
  }
}
