import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

/** Generous, because a busy machine is no fault of the page. */
export const PATIENCE_MS = Number(process.env.PATIENCE_MS ?? 90_000);

/** The program that an environment variable names, or else the first of the usual names that is on PATH. */
export function findProgram(variable, names) {
  const wanted = process.env[variable];
  if (wanted && existsSync(wanted)) return wanted;
  const folders = (process.env.PATH ?? "").split(delimiter);
  return (wanted ? [wanted] : names).flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** Starts the system's Chromium, headless and with its background traffic off. */
export function launchChromium() {
  const executablePath = findProgram("CHROMIUM", ["chromium", "chromium-browser", "google-chrome"]);
  if (!executablePath) throw new Error("Chromium is missing. Put it on PATH, or set CHROMIUM to its path.");
  return chromium.launch({
    executablePath,
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ],
  });
}

/** Waits until the page shows every response to the latest change. */
export async function settled(page) {
  await page.waitForFunction(() => document.querySelector('main:not(:has([aria-busy="true"]))') !== null);
}
