import { readFile } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { CondVar, Mutex } from "tenure";
import { assertHeld, validateLocks } from "tenure/debug";
import { describe, expect, test } from "vitest";
import { settle } from "../sync/support.js";

type Use = () => Promise<void>;
type Scenario = (a: Mutex, use: Use) => Promise<unknown>;

/** Ways in which a task that holds `a` waits for `use`. */
const holding: Record<string, Scenario> = {
  "an awaited helper": async (a, use) => {
    using _ = await a.lock();
    await use();
  },
  "a helper that sleeps and reads a file first": async (a, use) => {
    using _ = await a.lock();
    await (async () => {
      await sleep(1);
      await readFile(import.meta.filename);
      await 1;
      await use();
    })();
  },
  "a promise returned through async functions": async (a, use) => {
    const inner = async () => use();
    await a.withLock(async () => inner());
  },
  "a callback of withLock": (a, use) => a.withLock(use),
  "a try-lock": async (a, use) => {
    using _ = a.tryLock();
    await use();
  },
  "a try-lock after a promise that is made by hand": async (a, use) => {
    await null;
    void new Promise(() => {});
    using _ = a.tryLock();
    await null;
    await use();
  },
  "a try-lock in a function that returns a promise": async (a, use) => {
    await null;
    await (async () => {
      const guard = a.tryLock();
      return sleep(1)
        .then(use)
        .finally(() => guard.unlock());
    })();
  },
  "children under Promise.all": (a, use) => a.withLock(() => Promise.all([1, use(), sleep(1)])),
  "children under nested combinators": (a, use) =>
    a.withLock(() => Promise.allSettled([sleep(1), Promise.all([null, sleep(1).then(use)])])),
  "a chain of callbacks": (a, use) =>
    a.lock().then((guard) =>
      sleep(1)
        .then(use)
        .finally(() => guard.unlock()),
    ),
  "a task that is awaited later": async (a, use) => {
    using _ = await a.lock();
    const task = use();
    await sleep(1);
    await task;
  },
  "a guard returned by a helper": async (a, use) => {
    const acquire = async () => {
      const guard = await a.lock();
      await sleep(1);
      return guard;
    };
    using _ = await (async () => acquire())();
    await use();
  },
  "a guard kept in a field": async (a, use) => {
    const session: { guard?: Disposable } = {};
    await (async () => void (session.guard = await a.lock()))();
    await use();
    await (async () => session.guard?.[Symbol.dispose]())();
  },
  "a lock that had to be waited for": async (a, use) => {
    void a.withLock(() => sleep(1));
    using _ = await a.lock();
    await use();
  },
  "a lock taken back after doUnlocked": async (a, use) => {
    using guard = await a.lock();
    await guard.doUnlocked(() => sleep(1));
    await use();
  },
  "a lock taken back after a wait": async (a, use) => {
    using guard = await a.lock();
    await new CondVar().waitTimeout(guard, 1);
    await use();
  },
  "an async generator": async (a, use) => {
    async function* steps() {
      yield 1;
      yield await use();
    }
    using _ = await a.lock();
    for await (const step of steps()) void step;
  },
  "a custom thenable": async (a, use) => {
    using _ = await a.lock();
    await { then: (resolve: () => void) => use().then(resolve) };
  },
  "a holder that first starts a function returning a promise": (a, use) =>
    a.withLock(async () => {
      await null;
      void (async () => sleep(1))();
      await use();
    }),
};

/** Ways in which `use` runs while `a` is held, but not for its holder. */
const apart: Record<string, Scenario> = {
  "siblings under Promise.all": (a, use) => Promise.all([a.withLock(() => sleep(2)), use()]),
  "a sibling of a try-lock": (a, use) => {
    const first = async () => {
      using _ = a.tryLock();
      await sleep(2);
    };
    return Promise.all([first(), use()]);
  },
  "a sibling of a try-lock that returns a promise": async (a, use) => {
    const first = async () => {
      const guard = a.tryLock();
      return sleep(2).finally(() => guard?.unlock());
    };
    const task = first();
    await use();
    await task;
  },
  "a detached task": async (a, use) => {
    let task;
    await a.withLock(async () => {
      task = use();
      await sleep(2);
    });
    await task;
  },
  "a detached task that awaits plain values": async (a, use) => {
    let task;
    await a.withLock(async () => {
      task = (async () => {
        await 1;
        await use();
      })();
      await 2;
      await sleep(2);
    });
    await task;
  },
  "a detached call of the same function": async (a, use) => {
    let task;
    const pump = async (first: boolean) => {
      if (!first) return await use();
      using _ = await a.lock();
      task = pump(false);
      await sleep(2);
    };
    await pump(true);
    await task;
  },
  "a timer": (a, use) =>
    new Promise((resolve) => {
      void a.withLock(async () => {
        setTimeout(() => resolve(use()), 1);
        await sleep(1);
      });
    }),
  "a promise awaited after the unlock": async (a, use) => {
    const guard = await a.lock();
    const task = use();
    await sleep(1);
    guard.unlock();
    await task;
  },
  "the callback of doUnlocked": (a, use) => a.withLock((guard) => guard.doUnlocked(use)),
  "a race that the holder can leave": async (a, use) => {
    let task;
    await a.withLock(() => Promise.race([(task = use()), sleep(1)]));
    await task;
  },
  "a guard left with a timer by a helper": async (a, use) => {
    await (async () => {
      const guard = await a.lock();
      setTimeout(() => guard.unlock(), 2);
    })();
    await use();
    await a.withLock(() => {});
  },
  "a guard moved to a detached task": async (a, use) => {
    using guard = await a.lock();
    const task = (async (own) => {
      await sleep(2);
      own.unlock();
    })(guard.move());
    await use();
    await task;
  },
};

const quietly = () => validateLocks({ onReport() {} });
const take = (lock: Mutex) => async () => (await lock.lock()).unlock();

/** The reports after the scenario has used `b`, and another task has taken `a` under `b`. */
async function reportsOf(scenario: Scenario) {
  using validator = quietly();
  const [a, b] = [new Mutex(undefined, { name: "a" }), new Mutex(undefined, { name: "b" })];
  await scenario(a, take(b));
  await b.withLock(take(a));
  return validator.reports.map(({ kind, classes }) => [kind, ...classes]);
}

describe.each(Object.entries(holding))("%s", (name, scenario) => {
  test("orders the locks", async () => {
    expect(await reportsOf(scenario)).toEqual([["cycle", "b", "a"]]);
  });

  // Until the holder awaits it, a task that was only started is a detached one.
  test(name === "a task that is awaited later" ? "fails assertHeld" : "passes assertHeld", async () => {
    using _ = quietly();
    const a = new Mutex();
    const seen: unknown[] = [];
    await scenario(a, async () => {
      await null;
      try {
        assertHeld(a);
        seen.push("held");
      } catch {
        seen.push("not held");
      }
    });
    expect(seen).toEqual([name === "a task that is awaited later" ? "not held" : "held"]);
  });

  // Only its unlock shows who holds a guard in a field, or one taken beside such a promise, so that hang is reported when the process ends.
  if (name === "a guard kept in a field" || name.endsWith("made by hand")) return;
  test("is reported while it hangs on its own lock", async () => {
    const stop = new AbortController();
    const found = new Promise((resolve) => stop.signal.addEventListener("abort", resolve));
    using validator = validateLocks({ onReport: () => stop.abort() });
    const a = new Mutex(undefined, { name: "a" });
    await scenario(a, async () => void (await a.lock({ signal: stop.signal }).catch(() => {})));
    await found;
    expect(validator.reports).toMatchObject([{ kind: "recursion", classes: ["a"] }]);
  });
});

describe.each(Object.entries(apart))("%s", (_name, scenario) => {
  test("orders nothing", async () => {
    expect(await reportsOf(scenario)).toEqual([]);
  });

  test("may wait for the same lock", async () => {
    using validator = quietly();
    const a = new Mutex();
    await scenario(a, take(a));
    await settle();
    expect(validator.reports).toEqual([]);
  });
});

describe("a callback that unlocks before the engine has tied it to the holder", () => {
  const unlockBoth = (first) => (second) => [second, first].forEach((guard) => guard.unlock());

  async function kindsAfter(nest) {
    using validator = validateLocks({ onReport() {} });
    const a = new Mutex(0, { name: "a" });
    const b = new Mutex(0, { name: "b" });
    await nest(a, b);
    await nest(b, a);
    await settle();
    return validator.reports.map(({ kind }) => kind);
  }

  test("is under the lock if a callback returns its promise", async () => {
    const nest = (outer, inner) => outer.lock().then((guard) => inner.lock().then(unlockBoth(guard)));
    expect(await kindsAfter(nest)).toEqual(["cycle"]);
  });

  test("is under the lock if an async function returns its promise", async () => {
    const nest = async (outer, inner) => {
      const guard = await outer.lock();
      return inner.lock().then(unlockBoth(guard));
    };
    expect(await kindsAfter(nest)).toEqual(["cycle"]);
  });

  test("is not under a lock that the holder unlocked itself", async () => {
    const nest = async (outer, inner) => {
      const guard = await outer.lock();
      const later = inner.lock().then((second) => second.unlock());
      guard.unlock();
      return later;
    };
    expect(await kindsAfter(nest)).toEqual([]);
  });
});
