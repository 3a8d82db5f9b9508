// Away from locks the validator guesses which function awaits. These programs are full of what misleads that guess.
import { setImmediate as turn } from "node:timers/promises";
import fc from "fast-check";
import { Mutex } from "tenure";
import { assertHeld, validateLocks } from "tenure/debug";
import { expect, test } from "vitest";

const NOISE = [
  "await 0;",
  "await turn();",
  "gates.push(new Promise((open) => opens.push(open)));",
  "gates.push(turn());",
  "gates.push((async () => turn())());",
  "gates.push((async () => { await turn(); })());",
  "await (async () => turn())();",
  "await (async () => { await Promise.resolve(); })();",
  "await Promise.all([turn(), (async () => { await 0; })()]);",
  "{ const early = turn(); await (async () => { await early; })(); }",
  "await new Promise((done) => { void (async () => { await turn(); })(); setImmediate(done); });",
  "turn().then(() => {});",
];
/** Ways to call the next function and wait for it. */
const WAITS = [
  "await $();",
  "return $();",
  "await Promise.all([turn(), $()]);",
  "await turn().then($);",
  "const task = $(); NOISE await task;",
];
const DETACHES = ["tasks.push($());", "tasks.push(turn().then($));"];

const noise = fc.array(fc.constantFrom(...NOISE), { maxLength: 3 }).map((lines) => lines.join(" "));
const level = (calls) => fc.record({ before: noise, call: fc.constantFrom(...calls), between: noise });
const levels = (calls) => fc.array(level(calls), { maxLength: 3 });

/** Each level is a function that calls the next. `holder` takes `a`, and the last one takes `b`. */
function source(chain, holder, lock, last) {
  const functions = chain.map(({ before, call, between }, index) => {
    const body = `${before} ${call.replace("$", `f${index + 1}`).replace("NOISE", between)}`;
    const locked = `${between} const guard = ${lock}; try { ${body.replace("return", "await")} await turn(); } finally { guard.unlock(); }`;
    return `async function f${index}() { ${index === holder ? locked : body} }`;
  });
  return `${functions.join("\n")}\nasync function f${chain.length}() { ${last} await b.withLock(() => {}); }\nreturn f0;`;
}

async function ordersLocks(code, beside = async (_scope) => {}) {
  using validator = validateLocks({ onReport() {} });
  const [a, b] = [new Mutex(0, { name: "a" }), new Mutex(0, { name: "b" })];
  const scope = { a, b, turn, assertHeld, gates: [], opens: [], tasks: [] };
  await turn();
  const run = new Function(...Object.keys(scope), code)(...Object.values(scope))();
  const other = beside(scope);
  await run;
  while (scope.tasks.length > 0) await scope.tasks.pop();
  for (const open of scope.opens) open();
  scope.opens.push = (open) => open();
  await other;
  await b.withLock(() => a.withLock(() => {}));
  return validator.reports.length > 0;
}

const lock = fc.constantFrom("await a.lock()", "a.tryLock()");
const parameters = { seed: 19, numRuns: Number(process.env.RUNS ?? 150) };

test("a request that the holder waits for is ordered", async () => {
  const property = fc.asyncProperty(
    levels([...WAITS, ...DETACHES]),
    level(WAITS),
    levels(WAITS),
    lock,
    noise,
    async (above, holder, below, take, last) => {
      const code = source([...above, holder, ...below], above.length, take, last);
      expect(await ordersLocks(code), code).toBe(true);
    },
  );
  await fc.assert(property, parameters);
});

test("a request that the holder does not wait for is not", async () => {
  const property = fc.asyncProperty(
    levels(WAITS),
    levels(WAITS),
    level(DETACHES),
    levels(WAITS),
    lock,
    noise,
    async (above, between, gap, below, take, last) => {
      const code = source([...above, ...between, gap, ...below], above.length, take, last);
      expect(await ordersLocks(code), code).toBe(false);
    },
  );
  await fc.assert(property, parameters);
});

test("nor is it for a holder that waits for the other promises that the requester's callers made", async () => {
  async function awaitGates({ a, gates }) {
    using _guard = await a.lock();
    for (let round = 0; round < 4; round++) await turn();
    await Promise.all(gates);
  }
  const property = fc.asyncProperty(levels([...WAITS, ...DETACHES]), noise, async (chain, last) => {
    const code = source(chain, -1, "", last);
    expect(await ordersLocks(code, awaitGates), code).toBe(false);
  });
  await fc.assert(property, parameters);
});
