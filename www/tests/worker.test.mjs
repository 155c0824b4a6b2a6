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
      if (request.name === "load") window.loads += 1;
      postMessage.call(this, request);
    };
  });
  await app.open();
  await app.write("Query", DEPARTMENTS);
  await app.chooseDialect("SQLite");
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

pageTest("long work shows its progress, and can be cancelled and run again", async (app) => {
  await openWithFaults(app);
  const good = await app.rows();
  await app.enter("Query", `${DEPARTMENTS} # ⏳`);
  await app.page.getByRole("progressbar", { name: "Answering the query" }).waitFor();
  await app.press("Cancel");
  assert.ok(await app.isStale("Answers"));
  assert.deepEqual(await app.rows(), good);
  assert.equal(await app.read("Query"), `${DEPARTMENTS} # ⏳`);

  // The new worker has no fault planted.
  await app.press("Run again");
  assert.equal((await app.rows()).length, 5);
  assert.equal(await app.isStale("Answers"), false);
});

pageTest("a trap outside the query is reported where it happens, and can be tried again", async (app) => {
  await openWithFaults(app);
  await app.tab("Tables");
  await app.tab("SQL console");
  await app.write("SQL console", "SELECT '💥' AS bang FROM departments WHERE id = 1");
  assert.match(await app.region("Tables").getByRole("alert").innerText(), /unreachable/);
  await app.press("Try again");
  assert.deepEqual(await app.rows("Tables"), [["💥"]]);
});
