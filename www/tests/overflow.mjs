/** A line for each box that scrolls sideways. It takes a page of Playwright's or of Puppeteer's. */
export function overflowing(page) {
  return page.$$eval("html, section, .panel-tools, .notice", (boxes) =>
    boxes.filter((box) => box.scrollWidth > box.clientWidth).map((box) => `${box.className} overflows`),
  );
}
