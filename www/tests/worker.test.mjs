import assert from "node:assert/strict";
import { PREFIX, pageTest } from "./playground.mjs";

const DEPARTMENTS = `${PREFIX}SELECT ?d { ?d a :Department }`;

/**
 * Runs in the worker. No input is known to trap or hang the engine, so two marker characters do it,
 * at the point where text is copied into wasm memory.
 */
function plantFaults() {
  const encodeInto = TextEncoder.prototype.encodeInto;
  TextEncoder.prototype.encodeInto = function (text, target) {
    if (text.includes("💥")) throw new WebAssembly.RuntimeError("unreachable");
    if (text.includes("⏳")) {
      console.log("hanging");
      for (;;);
    }
    return encodeInto.call(this, text, target);
  };
}

/** Opens the page with the faults planted, and gives a list that grows with each worker that starts. */
async function openWithFaults(app) {
  const workers = [];
  app.page.on("worker", (worker) => workers.push(worker));
  await app.open();
  await workers[0].evaluate(plantFaults);
  return workers;
}

pageTest("a changed query or setting does not load the inputs again", async (app) => {
  await app.page.addInitScript(() => {
    const postMessage = Worker.prototype.postMessage;
    window.loads = 0;
    Worker.prototype.postMessage = function (request) {
      if (request.inputs) window.loads += 1;
      postMessage.call(this, request);
    };
  });
  await app.open();
  await app.write("Query", DEPARTMENTS);
  await app.switchTo("SQLite");
  await app.chooseQuery(1);
  assert.equal(await app.page.evaluate("loads"), 1);
  await app.write("Facts", "# nothing");
  assert.equal(await app.page.evaluate("loads"), 2);
});

pageTest("a worker that traps is replaced, and nothing typed is lost", async (app) => {
  const workers = await openWithFaults(app);
  await app.write("Query", `${DEPARTMENTS} # 💥`);
  assert.match(await app.page.getByRole("alert").innerText(), /The engine stopped.*unreachable/);
  assert.equal(await app.read("Query"), `${DEPARTMENTS} # 💥`);
  assert.ok(await app.isStale("Answers"));

  await app.write("Query", DEPARTMENTS);
  assert.equal((await app.rows()).length, 5);
  assert.equal(await app.page.getByRole("alert").count(), 0);
  assert.equal(workers.length, 2);
});

for (const [editor, mended, rows] of [
  ["Query", DEPARTMENTS, 5],
  ["Facts", `${PREFIX}:guest a :Professor ; :name "A Guest" .`, 19],
]) {
  pageTest(`a worker that is stuck on an outdated text of ${editor} is replaced`, async (app) => {
    const workers = await openWithFaults(app);
    const hanging = app.page.waitForEvent("console", (message) => message.text() === "hanging");
    await app.enter(editor, "# ⏳");
    await hanging;
    await app.write(editor, mended);
    assert.equal((await app.rows()).length, rows);
    assert.equal(workers.length, 2);
  });
}
