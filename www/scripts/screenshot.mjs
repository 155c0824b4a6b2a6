import { fileURLToPath } from "node:url";
import { launchChromium, settled } from "./browser.mjs";
import { serveSite } from "./server.mjs";

const path = fileURLToPath(new URL("../../docs/screenshot.png", import.meta.url));
const site = await serveSite();
const browser = await launchChromium();
try {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, deviceScaleFactor: 1.5 });
  await page.goto(site.url);
  await settled(page);
  await page.getByRole("textbox", { name: "Query editor" }).getByText(":Academic").click();
  await page.locator("mark").first().waitFor();
  await page.screenshot({ path });
  console.log(`Wrote ${path}`);
} finally {
  await browser.close();
  site.close();
}
