// The native timings, which the program that the variable OBDA_TIMINGS names takes in its own process.
import { execFileSync } from "node:child_process";

export function timings(...args) {
  if (!process.env.OBDA_TIMINGS) throw new Error("Set OBDA_TIMINGS to the path of the example program `timings`.");
  return JSON.parse(execFileSync(process.env.OBDA_TIMINGS, args.map(String), { encoding: "utf8", stdio: "pipe" }));
}
