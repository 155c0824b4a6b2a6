import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

function findChromium() {
  const wanted = process.env.CHROMIUM;
  if (wanted && existsSync(wanted)) return wanted;
  const folders = (process.env.PATH ?? "").split(delimiter);
  const found = (wanted ? [wanted] : NAMES)
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find(existsSync);
  if (!found) throw new Error("Chromium is missing. Put it on PATH, or set CHROMIUM to its path.");
  return found;
}

/** Starts the system's Chromium, headless and with its background traffic off. */
export function launchChromium() {
  return chromium.launch({
    executablePath: findChromium(),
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
