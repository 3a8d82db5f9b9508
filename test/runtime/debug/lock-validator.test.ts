import { spawnSync } from "node:child_process";
import { AsyncLocalStorage } from "node:async_hooks";
import { CondVar, ExecContext, Mutex, RwLock, Semaphore, WwClass, WwMutex, type Lock } from "tenure";
import { assertHeld, assertNoDeadlocks, validateLocks } from "tenure/debug";
import { buildSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { coded, settle, thrownBy } from "../sync/support.js";

const quietly = () => validateLocks({ onReport() {} });
const named = (name: string) => new Mutex(0, { name });
const verdicts = ({ reports }) => reports.map(({ kind, classes }) => `${kind} ${classes.join("")}`);

async function nest(outer: Lock<unknown>, inner: Lock<unknown>) {
  using _outer = await outer.lock();
  using _inner = await inner.lock();
}

/** Takes each pair of letters, one task after another, so that nothing hangs. */
async function run(pairs: string, take = nest) {
  using validator = quietly();
  for (const [outer, inner] of pairs.match(/../g)) await take(named(outer), named(inner));
  return verdicts(validator);
}

describe("orderings", () => {
  const orderings = [
    ["AA", "AA", "recursion A", "AB"],
    ["ABBA", "ABBA", "cycle BA", "ABAB"],
    ["ABBCCA", "ABBCCA", "cycle CAB", "ABBCAC"],
    ["ABCABC", "ABCABC", "cycle BCA", "ABACBC"],
    ["ABBCCDDA", "ABBCCDDA", "cycle DABC", "ABBCCDAD"],
    ["ABCDBDDA", "ABCDBDDA", "cycle DAB", "ABCDBDAD"],
    ["ABCDBCDA", "ABCDBCDA", "cycle DABC", "ABCDBCAD"],
  ];

  describe.each(orderings)("%s", (_name, pairs, verdict, twin) => {
    test("is reported once", async () => expect(await run(pairs + pairs)).toEqual([verdict]));
    test("has a harmless twin", async () => expect(await run(twin)).toEqual([]));

    test("is harmless with try-locks", async () => {
      const take = (outer, inner) => outer.withLock(() => inner.tryLock().unlock());
      expect(await run(pairs, take)).toEqual([]);
    });

    test("is harmless one lock at a time", async () => {
      const take = async (outer, inner) => {
        (await outer.lock()).unlock();
        (await inner.lock()).unlock();
      };
      expect(await run(pairs, take)).toEqual([]);
    });
  });

  test("a double unlock throws and leaves the next holder alone; unlock and dispose is its twin", async () => {
    using validator = quietly();
    const mutex = named("A");
    const first = await mutex.lock();
    first.unlock();
    using _second = await mutex.lock();
    expect(thrownBy(() => first.unlock())).toMatchObject(coded("ERR_USE_AFTER_RELEASE"));
    first[Symbol.dispose]();
    assertHeld(mutex);
    expect(validator.reports).toEqual([]);
  });

  test("a cycle of 200 classes is found", async () => {
    using validator = quietly();
    for (let i = 0; i < 200; i++) await nest(named(`${i}`), named(`${(i + 1) % 200}`));
    expect(validator.reports.map(({ edges }) => edges.length)).toEqual([200]);
  });

  test("a real deadlock is reported while it hangs", async () => {
    using validator = quietly();
    const [a, b] = [named("A"), named("B")];
    void nest(a, b);
    void nest(b, a);
    await settle();
    expect(verdicts(validator)).toEqual(["cycle BA"]);
  });

  test("other users of promise hooks do not disturb it", async () => {
    const storage = new AsyncLocalStorage();
    expect(await storage.run(1, () => run("ABBA"))).toEqual(["cycle BA"]);
    storage.disable();
  });
});

describe("classes", () => {
  test("locks made at one place share a class, and others do not", async () => {
    using validator = quietly();
    const make = () => new Mutex(0);
    await nest(new Mutex(0), new Mutex(0));
    expect(validator.reports).toEqual([]);
    await nest(make(), make());
    expect(validator.reports).toMatchObject([
      {
        kind: "recursion",
        classes: [expect.stringMatching(/^lock made at .*lock-validator\.test\.ts:\d+:\d+$/)],
      },
    ]);
    expect(validator.reports[0].message).toContain("lockNested");
  });

  test("a lock of a subclass is classed by the place of its own `new`", async () => {
    class Counter extends Mutex<number> {
      constructor() {
        super(0);
      }
    }
    class Stock extends Counter {}
    class Account {
      balance = new Stock();
    }
    using validator = quietly();
    await nest(new Counter(), new Counter());
    await nest(new Stock(), new Stock());
    expect(validator.reports).toEqual([]);
    await nest(new Account().balance, new Account().balance);
    expect(validator.reports).toMatchObject([{ kind: "recursion" }]);
  });

  test("sites are told apart in a bundle too", () => {
    const contents = `
      import { Mutex } from "tenure";
      import { validateLocks } from "tenure/debug";
      const { reports } = validateLocks({ onReport() {} });
      const make = () => new Mutex(0);
      for (const [a, b] of [[new Mutex(0), new Mutex(0)], [make(), make()]]) {
        await a.withLock(() => b.withLock(() => {}));
        console.log(reports.length);
      }`;
    for (const minify of [false, true]) {
      const stdin = { contents, resolveDir: import.meta.dirname };
      const options = {
        bundle: true,
        platform: "node",
        format: "esm",
        target: "es2022",
        write: false,
      } as const;
      const input = buildSync({ stdin, minify, ...options }).outputFiles[0].text;
      const { stdout } = spawnSync(process.execPath, ["--input-type=module"], { input, encoding: "utf8" });
      expect(stdout).toBe("0\n1\n");
    }
  });

  test("an unnamed lock from before the start is a class of its own", async () => {
    const [a, b] = [0, 1].map((value) => new Mutex(value));
    using validator = quietly();
    await nest(a, b);
    expect(validator.reports).toEqual([]);
    await nest(b, a);
    expect(validator.reports).toMatchObject([{ kind: "cycle" }]);
  });

  test("subclasses nest, and are ordered", async () => {
    using validator = quietly();
    const [parent, child] = [named("N"), named("N")];
    await parent.withLock(async () => (await child.lockNested(1)).unlock());
    expect(validator.reports).toEqual([]);
    using _child = await child.lockNested(1);
    using _parent = await parent.lock();
    expect(verdicts(validator)).toEqual(["cycle N/1N"]);
  });

  test("a subclass does not excuse taking the very same lock", async () => {
    using validator = quietly();
    const mutex = named("N");
    void mutex.withLock(() => mutex.lockNested(1));
    await settle();
    expect(verdicts(validator)).toEqual(["recursion N"]);
  });
});

describe("modes", () => {
  const readBoth = (outer, inner) => outer.withRead(() => inner.withRead(() => {}));

  test("readers in opposite orders are harmless until both locks have had a writer", async () => {
    using validator = quietly();
    const [a, b] = ["A", "B"].map((name) => new RwLock(0, { name }));
    await readBoth(a, b);
    await readBoth(b, a);
    await a.withWrite(() => {});
    expect(validator.reports).toEqual([]);
    await b.withWrite(() => {});
    expect(verdicts(validator)).toEqual(["cycle BA"]);
  });

  test("a second read lock is harmless until there is a writer", async () => {
    using validator = quietly();
    const a = new RwLock(0, { name: "A" });
    await readBoth(a, a);
    expect(validator.reports).toEqual([]);
    await a.withWrite(() => {});
    expect(verdicts(validator)).toEqual(["recursion A"]);
  });

  test("an upgrade from read to write is recursion", async () => {
    using validator = quietly();
    const a = new RwLock(0, { name: "A" });
    void a.withRead(() => a.write());
    await settle();
    expect(verdicts(validator)).toEqual(["recursion A"]);
  });

  test("a wait that takes the outer lock back under the inner one is a cycle", async () => {
    using validator = quietly();
    using outer = await named("A").lock();
    using _inner = await named("B").lock();
    await new CondVar().waitTimeout(outer, 0);
    expect(verdicts(validator)).toEqual(["cycle BA"]);
  });

  test("permits of a semaphore nest freely", async () => {
    using validator = quietly();
    const semaphore = new Semaphore(2);
    await semaphore.withPermit(() => semaphore.withPermit(() => {}));
    expect(validator.reports).toEqual([]);
  });

  test("a context takes any order, but is still ordered against other locks", async () => {
    using validator = quietly();
    const wwClass = new WwClass("W");
    const [a, b, other] = [new WwMutex(0, wwClass), new WwMutex(0, wwClass), named("O")];
    const lockAll = (mutexes, use = () => {}) =>
      new ExecContext(wwClass).lockAll(async (ctx) => {
        for (const mutex of mutexes) await ctx.lock(mutex);
      }, use);
    await lockAll([a, b]);
    await lockAll([b, a], () => other.withLock(() => assertHeld(a)));
    expect(validator.reports).toEqual([]);
    await other.withLock(() => lockAll([a]));
    await nest(a, b);
    expect(verdicts(validator)).toEqual(["cycle OW", "recursion W"]);
  });
});

describe("reports", () => {
  test("give both stacks of each edge, also for a lock that was waited for", async () => {
    const delivered = [];
    using validator = validateLocks({ onReport: (report) => delivered.push(report) });
    const [a, b] = [named("A"), named("B")];
    async function deposit() {
      using _a = await a.lock();
      using _b = await b.lock();
    }
    async function audit() {
      using _b = await b.lock();
      using _a = await a.lock();
    }
    void a.withLock(settle);
    await deposit();
    await audit();
    const top = (name) => expect.stringMatching(new RegExp(`^ +at ${name} `));
    expect(validator.reports[0].edges).toEqual([
      { from: "B", to: "A", heldAt: top("audit"), requestedAt: top("audit") },
      { from: "A", to: "B", heldAt: top("deposit"), requestedAt: top("deposit") },
    ]);
    expect(validator.reports[0].message).toContain('"B" -> "A" -> "B"');
    expect(delivered).toEqual(validator.reports);
  });

  test("still show the request and its callers once the classes are too busy to record every stack", async () => {
    using validator = quietly();
    const [a, b] = [named("A"), named("B")];
    for (let i = 0; i < 1100; i++) await nest(a, b);
    async function audit() {
      using _b = await b.lock();
      using _a = await a.lock();
    }
    await audit();
    expect(validator.reports[0].edges).toMatchObject([
      {
        heldAt: expect.stringMatching(/not recorded[^]*at audit /),
        requestedAt: expect.stringMatching(/^ +at audit /),
      },
      { heldAt: expect.stringMatching(/^ +at nest /), requestedAt: expect.stringMatching(/^ +at nest /) },
    ]);
  });

  test("Promise is put back as it was", () => {
    const before = Object.getOwnPropertyDescriptors(Promise);
    quietly()[Symbol.dispose]();
    expect(Object.getOwnPropertyDescriptors(Promise)).toEqual(before);
  });

  test("fail assertNoDeadlocks once", async () => {
    expect(thrownBy(assertNoDeadlocks)).toMatchObject(coded("ERR_NOT_TRACKING"));
    using _ = quietly();
    await nest(named("A"), named("A"));
    expect(thrownBy(assertNoDeadlocks)).toMatchObject(coded("ERR_DEADLOCK"));
    assertNoDeadlocks();
  });

  test("go to the newest validator, and stop with it", async () => {
    const outer = quietly();
    expect(await run("AA")).toEqual(["recursion A"]);
    await nest(named("B"), named("B"));
    outer[Symbol.dispose]();
    await nest(named("C"), named("C"));
    expect(verdicts(outer)).toEqual(["recursion B"]);
  });
});

describe("assertHeld", () => {
  test("refuses a free lock, another task's lock, and a read lock for writing", async () => {
    using _ = quietly();
    const lock = new RwLock(0);
    const refused = (options?) =>
      expect(thrownBy(() => assertHeld(lock, options))).toMatchObject(coded("ERR_LOCK_NOT_HELD"));
    refused();
    await Promise.all([lock.withWrite(settle), Promise.resolve().then(() => refused())]);
    using guard = await lock.read();
    assertHeld(lock);
    refused({ write: true });
    await guard.doUnlocked(refused);
  });

  test("does nothing while the validator is off, and trusts a lock taken before it started", async () => {
    const mutex = new Mutex(0);
    assertHeld(mutex);
    const guard = await mutex.lock();
    using _ = quietly();
    assertHeld(mutex);
    guard.unlock();
    expect(thrownBy(() => assertHeld(mutex))).toMatchObject(coded("ERR_LOCK_NOT_HELD"));
  });
});

describe("node --import tenure/debug/register", () => {
  const node = (source: string) =>
    spawnSync(
      process.execPath,
      [
        "--import",
        "tenure/debug/register",
        "--input-type=module",
        "-e",
        `import { Mutex } from "tenure"; ${source}`,
      ],
      { encoding: "utf8", cwd: new URL("../../..", import.meta.url) },
    );

  test("prints a hang at the top level of a module", () => {
    const { stderr } = node(`const m = new Mutex(0, { name: "A" }); await m.lock(); await m.lock();`);
    expect(stderr).toContain('tenure: Recursive locking: a task waits for "A"');
  });

  test("prints a hang behind a guard in a field when the process ends", () => {
    const { stderr } = node(`
      const m = new Mutex(0, { name: "A" }), session = {};
      async function begin() { session.guard = await m.lock(); }
      await begin();
      await m.lock();`);
    expect(stderr).toContain("Recursive locking");
  });

  test("tracks handles too, and is silent about a correct program", () => {
    const { stdout, stderr, status } = node(`
      const guard = await new Mutex(0).lock();
      guard.unlock();
      try { guard.value; } catch (error) { console.log(error.message); }`);
    expect({ stderr, status }).toEqual({ stderr: "", status: 0 });
    expect(stdout).toContain("It was released");
  });
});
