// What the lock rules cost, counted and not timed, and that they give the same whatever was linted before.
import { expect, test, vi } from "vitest";
import { projectOf } from "../../src/driver/project.js";
import { declaredName } from "../../src/frontend/syntax/nodes.js";
import { Project } from "../support/fixtures.js";
import { LOCK_RULES, reportsOn } from "./support.js";

const repeat = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");
const HEADER = `import { Mutex } from "tenure"; export const mutex = new Mutex();\n`;

test("a file with no locks asks the checker nothing", () => {
  const project = Project.ofSources({
    "locks.ts": `${HEADER}import "tenure/memory";\n/** @guardedBy mutex */\nexport let guarded = 0;`,
    "plain.ts": `export async function total(prices: number[], show: (n: number) => Promise<void>) {
      for (const price of prices.filter((each) => each > 0)) await show(price);
    }
    export async function refresh(cart: { sum: number; save(sum: number): void }, add: () => Promise<number>) {
      const sum = await add();
      cart.sum = sum;
      cart.save(sum);
    }`,
  });
  reportsOn(project, "locks.ts");
  const checker = project.program.getTypeChecker();
  const spies = ["getTypeAtLocation", "getSymbolAtLocation", "getResolvedSignature"] as const;
  const calls = spies.map((name) => vi.spyOn(checker, name));
  expect(project.lint("plain.ts", { only: [...LOCK_RULES, "no-await-race"] })).toEqual([]);
  expect(calls.flatMap(({ mock }) => mock.calls)).toHaveLength(0);
});

test("only routines in which a lock can be held are lowered, with what they call under it", () => {
  const project = Project.ofSources({
    "file.ts": `${HEADER}
      declare function request(url: string): Promise<void>;
      const download = () => request("/");
      async function inner() { using _guard = await mutex.lock(); }
      async function underLock() { await inner(); }
      async function holder() { using _guard = await mutex.lock(); await download(); await underLock(); }
      export async function caller() { await holder(); await download(); }`,
  });
  const graphOf = vi.spyOn(projectOf(project.program, undefined), "graphOf");
  expect(reportsOn(project, "file.ts")).toEqual(["7 no-nested-lock"]);
  const lowered = new Set(graphOf.mock.calls.map(([routine]) => declaredName(routine)));
  expect([...lowered].sort()).toEqual(["holder", "inner", "underLock"]);
});

test("calls are followed to any depth", () => {
  const depth = 2000;
  const project = Project.ofSources({
    "file.ts": `${HEADER}export const held = () => mutex.withLock(() => step0());
      /** @guardedBy mutex */ let count = 0;
      ${repeat(depth, (i) => `async function step${i}(): Promise<void> { await step${i + 1}(); }`)}
      async function step${depth}(): Promise<void> { count++; await mutex.withLock(() => {}); }`,
  });
  expect(reportsOn(project, "file.ts")).toEqual(["2 no-nested-lock"]);
});

test("a routine with many guards is followed to its end", () => {
  const blocks = 300;
  const project = Project.ofSources({
    "file.ts": `${HEADER}/** @guardedBy mutex */ let count = 0;
      export async function long() {
      ${repeat(blocks, () => "{ using _guard = await mutex.lock(); count++; }")}
      count++;
      using _guard = await mutex.lock();
      await long(); }`,
  });
  expect(reportsOn(project, "file.ts")).toEqual([
    `${blocks + 4} require-lock`,
    `${blocks + 6} no-nested-lock`,
  ]);
});

test("a file gets the same messages alone as after all the others", () => {
  const part = (
    index,
    next,
  ) => `import * as next from "./${next}.js"; import { mutex as outer } from "./a.js";
    import { Mutex } from "tenure"; export const mutex = new Mutex();
    export async function visit(): Promise<void> { await next.visit(); await outer.withLock(() => ${index}); }
    export const hold = () => mutex.withLock(async () => { await next.mutex.withLock(() => {}); await visit(); });`;
  const ring = Project.ofSources({ "a.ts": part(0, "b"), "b.ts": part(1, "c"), "c.ts": part(2, "a") });
  for (const project of [ring, Project.ofFolder(new URL("fixtures/across", import.meta.url))]) {
    const lint = (program, name) => program.lint(name, { only: LOCK_RULES });
    const together = project.names.map((name) => lint(project, name));
    expect(together.flat().length).toBeGreaterThan(4);
    expect(project.names.map((name) => lint(project.edit({}), name))).toEqual(together);
  }
});
