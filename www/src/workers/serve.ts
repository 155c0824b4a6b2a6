// The worker's side of a call.

import { Refusal, type Operations, type Reply, type Request } from "./protocol";

/** Answers each request with the operation of its name. Any exception but a `Refusal` counts as a crash. */
export function serve(operations: Operations) {
  addEventListener("message", async ({ data: { name, args } }: MessageEvent<Request>) => {
    const reply = (message: Reply) => postMessage(message);
    try {
      reply({ type: "value", value: await operations[name]?.(...(args as never[])) });
    } catch (error) {
      if (error instanceof Refusal) reply({ type: "refusal", message: error.message, diagnostics: error.diagnostics });
      else reply({ type: "crash", message: String(error) });
    }
  });
}
