// Edits that change the reports on statements which are not themselves edited.
// `«a|b»` is `a` before the edit, and `b` after it.
// `main.ts` has no report before the edit, and one under `rule` after it.

const TYPES = `import { Mutex, Owned } from "tenure";
export type Page = Owned<number>;
export const open = (): Page => Owned.of(1, () => {});
export const first = new Mutex(0);
export const second = new Mutex(0);
export class Door { [Symbol.dispose](): void {} knock(): void {} }
export class Wall { knock(): void {} }`;

const HEAD = `import { Mutex } from "tenure";
import { Door, first, open, type Page, second, Wall } from "./types.js";\n`;

interface Scenario {
  rule: string;
  sources: Record<string, string>;
}

function scenario(rule: string, sources: Record<string, string>): Scenario {
  const headed = Object.entries(sources).map(([name, text]) => [
    name,
    name.endsWith(".d.ts") ? text : HEAD + text,
  ]);
  return { rule, sources: { "types.ts": TYPES, ...Object.fromEntries(headed) } };
}

const USES_SHOP = `export function main(): void { const made = shop.create(); made.knock(); }`;

const MAKERS = `interface Doors { create(): Door } interface Walls { create(): Wall; paint(): void }
  declare const doors: Doors, walls: Walls, either: Doors | Walls, flag: boolean;
  declare function isDoors(value: unknown): value is Doors;
  declare function isWalls(value: unknown): value is Walls;
  declare function visit<T>(value: T, visitor: (value: T) => void): void;
  declare function eachDoors(visitor: (value: Doors) => void): void;
  declare function eachWalls(visitor: (value: Walls) => void): void;`;
const MAKES = "const made = shop.create(); made.knock();";

/** `shop` makes walls before the edit, and doors after it. */
const shopScenario = (code: string) => scenario("no-leak", { "main.ts": `${MAKERS}\n${code}` });
const shopIn = (body: string) => shopScenario(`export function main(): void { ${body} }`);

function lockScenario(members: string): Scenario {
  const main = `import type { JobLock } from "./inner.js";
    export async function main(lock: JobLock, job: Promise<void>) { await lock.acquire(); await job; lock.release(); }`;
  // The names that matter are the same before and after.
  const other = "export declare class OtherLock { acquire(): Promise<void>; release(): void }";
  return scenario("no-leak", {
    "inner.ts": `export class JobLock { ${members} }`,
    "other.ts": other,
    "main.ts": main,
  });
}

export const SCENARIOS: Record<string, Scenario> = {
  "the body of a function two calls away": scenario("no-leak", {
    "inner.ts": `export function inner(page: Page): void { «page.release();|void page.value;» }`,
    "main.ts": `import { inner } from "./inner.js";
      function outer(page: Page): void { inner(page); }
      export function main(): void { const page = open(); outer(page); }`,
  }),
  "what a local variable is given": shopIn(`const shop = «walls|doors»; ${MAKES}`),
  "the type of a local variable": shopIn(`const shop: «Walls|Doors» = JSON.parse(""); ${MAKES}`),
  "a local type": shopIn(`type Shop = «Walls|Doors»; const shop: Shop = JSON.parse(""); ${MAKES}`),
  "a local interface": shopIn(
    `interface Mall { shop: «Walls|Doors» } const { shop }: Mall = JSON.parse(""); ${MAKES}`,
  ),
  "the bound of a type parameter": shopIn(`void function <T extends «Walls|Doors»>(shop: T) { ${MAKES} };`),
  "a test that narrows": shopIn(`const shop: unknown = either; if («isWalls|isDoors»(shop)) { ${MAKES} }`),
  "a test that narrows what is copied": shopIn(
    `if («isWalls|isDoors»(either)) { const shop = either; ${MAKES} }`,
  ),
  "an argument that a type is inferred from": shopIn(`visit(«walls|doors», (shop) => { ${MAKES} });`),
  "the callee of a callback": shopIn(`«eachWalls|eachDoors»((shop) => { ${MAKES} });`),
  "a branch of a choice": shopIn(`const shop = flag ? «walls|doors» : null!; ${MAKES}`),
  "a position in a pattern": shopScenario(
    `declare const pair: [Walls, Doors]; export function main(): void { const [«|,» shop] = pair; ${MAKES} }`,
  ),
  "the type of a destructured parameter": shopIn(
    `void function ({ shop }: { shop: «Walls|Doors» }) { ${MAKES} };`,
  ),
  "a local name that hides one at the top level": shopScenario(
    `const shop = walls; export function main(): void { «|const shop = doors;» ${MAKES} }`,
  ),
  "the argument of a function that returns it": shopScenario(
    `declare function same<T>(value: T): T;
    export function main(): void { const shop = same(«walls|doors»); ${MAKES} }`,
  ),
  "whether a method is static": shopScenario(`export class Mall {
      shop = walls; static shop = doors;
      browse(): void { this.shop.create().knock(); }
      «|static» main(): void { const { shop } = this; const made = this.shop.create(); made.knock(); }
    }`),
  "a parameter that a generic result is inferred from": scenario("no-leak", {
    "inner.ts": `export declare const doors: { create(): Door }, walls: { create(): Wall };
      export function pick<T>(«one: T, other: unknown|one: unknown, other: T»): T { return JSON.parse(""); }`,
    "outer.ts": `import { doors, pick, walls } from "./inner.js"; export const shop = pick(walls, doors);`,
    "main.ts": `import { shop } from "./outer.js"; ${USES_SHOP}`,
  }),
  "whether a function three calls away locks": scenario("no-nested-lock", {
    "inner.ts": `export async function inner(): Promise<void> { «|await first.withLock(() => {});» }`,
    "main.ts": `import { inner } from "./inner.js";
      async function middle(): Promise<void> { await inner(); }
      async function outer(): Promise<void> { await middle(); }
      export async function main(): Promise<void> { using guard = await first.lock(); await outer(); }`,
  }),
  "whether one of two functions that call each other locks": scenario("no-nested-lock", {
    "main.ts": `async function ping(n: number): Promise<void> { if (n) await pong(n - 1); «|await first.withLock(() => {});» }
      async function pong(n: number): Promise<void> { await ping(n); }
      export async function main(): Promise<void> { using guard = await first.lock(); await pong(2); }`,
  }),
  "whether a promise can reject": scenario("no-leak", {
    "main.ts": `declare function work(): Promise<void>;
      async function quietly(): Promise<void> { try { await work(); } catch {} «|await work();» }
      export async function main(): Promise<void> { const page = open(); await quietly(); page.release(); }`,
  }),
  "the body of another method": scenario("no-nested-lock", {
    "main.ts": `export class Store {
      lock = new Mutex(0);
      async save(): Promise<void> { using guard = await this.lock.lock(); await this.flush(); }
      async flush(): Promise<void> { «|await this.lock.withLock(() => {});» }
    }`,
  }),
  "which fields a method two calls away uses": scenario("no-leak", {
    "main.ts": `export class Book {
      page = open();
      spare!: Page[];
      close(): void { this.tidy(); }
      tidy(): void { this.shelve(); }
      shelve(): void { «this.spare.push(this.page);|» }
    }`,
  }),
  "the body of a callback that is passed by name": scenario("no-nested-lock", {
    "main.ts": `async function work(): Promise<void> { await «second|first».withLock(() => {}); }
      export async function main(): Promise<void> { await first.withLock(work); }`,
  }),
  "the body of a callback that is given a resource": scenario("no-leak", {
    "main.ts": `const output = (frame: VideoFrame): void => { «frame.close();|void frame.timestamp;» };
      export function main(): void { new VideoDecoder({ output, error() {} }).close(); }`,
  }),
  "whether a callee throws": scenario("no-leak", {
    "main.ts": `function check(size: number): void { if (size < 0) «return|throw new Error("negative")»; }
      export function main(size: number): void { const page = open(); check(size); page.release(); }`,
  }),
  "what the dispose method of a wrapper calls": scenario("no-use-after-release", {
    "main.ts": `function end(page: Page): void { «void page.value|page.release()»; }
      class Wrapper { page!: Page; [Symbol.dispose](): void { end(this.page); } }
      export function main(): number {
        using page = open();
        { using wrapper = new Wrapper(); wrapper.page = page; }
        return page.value;
      }`,
  }),
  "the method that closes a class": scenario("no-leak", {
    "main.ts": `export class Book {
      page = open();
      close(): void { «this.page.release();|» }
    }`,
  }),
  "an inferred result, through a second one": scenario("no-leak", {
    "inner.ts": `export declare const doors: { create(): Door }, walls: { create(): Wall };
      export class Mall { pick() { return «walls|doors»; } }`,
    "outer.ts": `import { Mall } from "./inner.js";
      export const shop = new Mall().pick();`,
    "main.ts": `import { shop } from "./outer.js"; ${USES_SHOP}`,
  }),
  "an interface, through a renaming export and a namespace": scenario("no-leak", {
    "inner.ts": `export interface Maker { create(): «Wall|Door» }`,
    "index.ts": `export type { Maker as Shop } from "./inner.js";`,
    "main.ts": `import type * as all from "./index.js"; declare const shop: all.Shop; ${USES_SHOP}`,
  }),
  "the parameter that gives a callback its type": scenario("no-leak", {
    "inner.ts": `export function visit(run: (shop: { create(): «Wall|Door» }) => void): void {}`,
    "main.ts": `import { visit } from "./inner.js";
      export function main(): void { visit((shop) => { const made = shop.create(); made.knock(); }); }`,
  }),
  "the parameter that gives a callback in an option its type": scenario("no-leak", {
    "inner.ts": `${MAKERS}
      export class Mall { visit(options: { run(shop: «Walls|Doors»): void }): void {} }`,
    "main.ts": `import type { Mall } from "./inner.js";
      export function main(mall: Mall): void { mall.visit({ run(shop) { ${MAKES} } }); }`,
  }),
  "a method that a dispose method calls": scenario("no-leak", {
    "inner.ts": `export class Line {
      #call?: { end(): void };
      close(): void { «this.#call?.end()|console.log()»; }
      [Symbol.dispose](): void { this.close(); }
    }`,
    "main.ts": `import { Line } from "./inner.js";
      export async function main(ready: Promise<void>) { const line = new Line(); await ready; return line; }`,
  }),
  "the body that makes a class a lock": lockScenario(
    "async acquire() { await 0; «return 1;|» } release(): void {}",
  ),
  "the parameter that makes a class a lock": lockScenario(
    "async acquire(): Promise<void> { await 0; } release(«name?: string|»): void {}",
  ),
  "a function that gives back a lock which it did not take": scenario("no-nested-lock", {
    "inner.ts": `declare class JobLock { acquire(): Promise<void>; release(): void }
      export const turn = new JobLock(), other = new JobLock();
      export function onReply(): void { «turn|other».release(); }`,
    "main.ts": `import { turn } from "./inner.js";
      export async function main(): Promise<void> { await turn.acquire(); await turn.acquire(); }`,
  }),
  "the order of a method's parameters": scenario("no-leak", {
    "inner.ts": `export class Desk { file(«page: Page, other?: Page|other: Page, page?: Page»): void { page?.release(); } }`,
    "main.ts": `import type { Desk } from "./inner.js";
      export function main(desk: Desk): void { desk.file(open()); }`,
  }),
  "a parameter of a function whose body the caller does not read": scenario("no-leak", {
    "inner.ts": `export function refuse(value?: «never|string»): void { if (!value) throw new Error(); }`,
    "main.ts": `import { refuse } from "./inner.js";
      export function main(): void { const page = open(); refuse(); page.release(); }`,
  }),
  "a parameter, through the type of its function": scenario("no-leak", {
    "inner.ts": `export function visit(shop: { create(): «Wall|Door» }): void {}`,
    "outer.ts": `import { visit } from "./inner.js";
      export declare const shop: Parameters<typeof visit>[0];`,
    "main.ts": `import { shop } from "./outer.js"; ${USES_SHOP}`,
  }),
  "a parameter that a result names": scenario("no-leak", {
    "inner.ts": `export function pick(model?: { create(): «Wall|Door» }): NonNullable<typeof model> { return model!; }`,
    "outer.ts": `import { pick } from "./inner.js";
      export const shop = pick();`,
    "main.ts": `import { shop } from "./outer.js"; ${USES_SHOP}`,
  }),
  "a parameter and the type of the result at once": scenario("no-leak", {
    "inner.ts": `type Shop = { create(): «Wall|Door» };
      export function pick(«|size?: number»): Shop { return null!; }`,
    "outer.ts": `import { pick } from "./inner.js";
      export const shop = pick();`,
    "main.ts": `import { shop } from "./outer.js"; ${USES_SHOP}`,
  }),
  "a default export": scenario("no-leak", {
    "inner.ts": `export default interface Maker { create(): «Wall|Door» }`,
    "main.ts": `import type Shop from "./inner.js"; declare const shop: Shop; ${USES_SHOP}`,
  }),
  "an export that is loaded late": scenario("no-leak", {
    "inner.ts": `export declare const shop: { create(): «Wall|Door» };`,
    "main.ts": `export async function main(): Promise<void> {
      const loaded = await import("./inner.js");
      const made = loaded.shop.create();
      made.knock();
    }`,
  }),
  "the type of a field": scenario("no-leak", {
    "main.ts": `export class Buyer {
      shop!: { create(): «Wall|Door» };
      buy(): void { const made = this.shop.create(); made.knock(); }
    }`,
  }),
  "a field that has its type from the constructor": scenario("no-leak", {
    "main.ts": `declare const doors: { create(): Door }, walls: { create(): Wall };
      export class Buyer {
        shop;
        constructor() { this.shop = «walls|doors»; }
        buy(): void { const made = this.shop.create(); made.knock(); }
      }`,
  }),
  "where a name is imported from": scenario("no-leak", {
    "doors.ts": `export declare const shop: { create(): Door };`,
    "walls.ts": `export declare const shop: { create(): Wall };`,
    "main.ts": `import "./doors.js"; import "./walls.js";
      import { shop } from "./«walls|doors».js"; ${USES_SHOP}`,
  }),
  "the order of overloads": scenario("no-leak", {
    "main.ts": `«declare function create(): Wall; declare function create(): Door;|declare function create(): Door; declare function create(): Wall;»
      export function main(): void { const made = create(); made.knock(); }`,
  }),
  "whether a variable is assigned elsewhere": scenario("no-use-after-release", {
    "main.ts": `let page = open();
      export function reopen(): void { «page = open();|» }
      export function main(notify: () => void): number { page.release(); notify(); return page.value; }`,
  }),
  "whether a lock is given back elsewhere": scenario("no-leak", {
    "main.ts": `import { Mutex as Plain } from "async-mutex";
      const plain = new Plain();
      export async function begin(): Promise<void> { await plain.acquire(); }
      export function end(): void { «plain.release();|» }`,
  }),
  "a lock that the top level takes": scenario("no-nested-lock", {
    "main.ts": `import { Mutex as Plain } from "async-mutex";
      const plain = new Plain();
      const release = await plain.acquire();
      «release();|void 0;»
      await Promise.allSettled([1].map(async () => { await plain.runExclusive(() => {}); }));
      release();`,
  }),
  "what a getter gives": scenario("no-nested-lock", {
    "main.ts": `export class Store {
      get lock(): Mutex<number> { return «second|first»; }
      async save(): Promise<void> { using guard = await first.lock(); await this.lock.withLock(() => {}); }
    }`,
  }),
  "which lock a function looks up for a constant": scenario("no-nested-lock", {
    "main.ts": `function choose(): Mutex<number> { return «second|first»; }
      const chosen = choose();
      export async function main(): Promise<void> { using guard = await first.lock(); await chosen.withLock(() => {}); }`,
  }),
  "how many permits a semaphore is given": scenario("no-nested-lock", {
    "main.ts": `import { Semaphore } from "async-mutex";
      export class Gate {
        permits!: Semaphore;
        start(): void { this.permits = new Semaphore(«2|1»); }
        async pass(): Promise<void> { await this.permits.runExclusive(() => this.permits.runExclusive(() => {})); }
      }`,
  }),
  "whether a method is overridden": scenario("no-leak", {
    "base.ts": `export class Base { take(page: Page): void { void page.value; } }`,
    "heir.ts": `import { Base } from "./base.js";
      export function heir(): Base { return new (class extends Base { «take|keep»(page: Page): void {} })(); }`,
    "main.ts": `import type { Base } from "./base.js";
      export function main(base: Base): void { const page = open(); base.take(page); }`,
  }),
  "whether a result is disposed elsewhere": scenario("no-leak", {
    "shop.ts": `export declare const shop: { door(): Door };`,
    "other.ts": `import { shop } from "./shop.js";
      export function other(): void { «const|using» door = shop.door(); }`,
    "main.ts": `import { shop } from "./shop.js";
      export function main(): void { const made = shop.door(); made.knock(); }`,
  }),
  "a tag": scenario("no-use-after-release", {
    "inner.ts": `/** «Looks at|@consumes» page */ export declare function look(page: Page): void;`,
    "main.ts": `import { look } from "./inner.js";
      export function main(page: Page): number { look(page); return page.value; }`,
  }),
  "whether Web Locks are used": scenario("no-nested-lock", {
    "queue.ts": `export const queue = «{ request: async (name: string, run: () => unknown) => run() }|navigator.locks»;`,
    "main.ts": `import { queue } from "./queue.js";
      export async function main(): Promise<void> { await queue.request("a", () => queue.request("a", () => {})); }`,
  }),
  "a global": scenario("no-leak", {
    "globals.ts": `declare global { const shop: { create(): «Wall|Door» }; }`,
    "main.ts": USES_SHOP,
  }),
};
