import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Project } from "../support/fixtures.js";

/** The number of leaks in a program in which each of `dropped + freed` functions makes one object. */
function leaks(
  library: Record<string, string>,
  dropped: number,
  freed: number,
  { release = "free", make = "new Id()", more = "" } = {},
) {
  mkdirSync(".cache", { recursive: true });
  const folder = path.resolve(mkdtempSync(".cache/finalizers-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const functions = Array.from(
    { length: dropped + freed },
    (_, at) => `export function f${at}() { const id = ${make}; ${at < freed ? `id.${release}();` : ""} }`,
  );
  const factories = functions.map(
    (_, at) => `export function make${at}() { const id = new Id(); return id; }`,
  );
  const main = [
    'import { Id } from "./ids.js";',
    ...functions,
    more,
    ...(release === "free" ? [] : factories),
  ];
  for (const [name, text] of Object.entries({ ...library, "main.ts": main.join("\n") })) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), text);
  }
  return Project.ofFolder(folder).lint("main.ts", { only: ["no-leak"] }).length;
}

const FINALIZER = "const registry = new FinalizationRegistry(() => {});";

const HABITS = [
  ["a program that relies on the finalizer", true, 10, 2, 0],
  ["a program that frees most objects", true, 4, 8, 4],
  ["a program too small to have a habit", true, 3, 0, 3],
  ["a library with no finalizer", false, 10, 2, 10],
] as const;

test.each(HABITS)("unfreed objects of bindings, in %s", (_, isFinalized, dropped, freed, expected) => {
  const library = {
    "ids.d.ts": "export class Id { constructor(); free(): void }",
    "ids.js": `${isFinalized ? FINALIZER : ""} export class Id { free() {} }`,
  };
  expect(leaks(library, dropped, freed)).toBe(expected);
});

test.each(HABITS)(
  "unfreed objects of bundled bindings, in %s",
  (_, isFinalized, dropped, freed, expected) => {
    const library = {
      "ids.d.ts": "export class Id { static parse(text: string): Id; free(): void }",
      "index.js": `${isFinalized ? FINALIZER : ""} class Id { static parse(text) {} free() {} }`,
    };
    expect(leaks(library, dropped, freed, { make: 'Id.parse("")' })).toBe(expected);
  },
);

const bindings = (isFinalized: boolean) => ({
  "ids.d.ts": `export class Id { constructor(); next(): Id; free(): void }
    export function firstId(): Id;
    export function retire(id: Id): void;`,
  "ids.js": `${isFinalized ? FINALIZER : ""} export class Id { next() {} free() {} }
    export function firstId() {}
    export function retire(id) { id.__destroy_into_raw(); }`,
});

test.each(HABITS)(
  "unfreed results of methods and functions, in %s",
  (_, isFinalized, dropped, freed, expected) => {
    const more = 'import { firstId } from "./ids.js"; declare const last: Id;';
    for (const make of ["last.next()", "firstId()"])
      expect(leaks(bindings(isFinalized), dropped, freed, { make, more })).toBe(expected);
  },
);

test.each(HABITS)(
  "unfreed results of a merged interface, in %s",
  (_, isFinalized, dropped, freed, expected) => {
    const library = {
      ...bindings(isFinalized),
      "ids.d.ts": `export class Id { free(): void } export class Name { free(): void }
      export type Key = Id | Name;
      export interface Id { parent(): Key }`,
    };
    const more = "declare const last: Id;";
    expect(leaks(library, dropped, freed, { make: "last.parent()", more })).toBe(expected);
  },
);

test.each(HABITS)(
  "unfreed objects with their types apart, in %s",
  (_, isFinalized, dropped, freed, expected) => {
    const { "ids.d.ts": types, "ids.js": code } = bindings(isFinalized);
    const library = {
      "ids.ts": 'export { Id } from "./types/wasm/ids.js";',
      "types/wasm/ids.d.ts": types,
      "esm/wasm/ids.js": code,
    };
    expect(leaks(library, dropped, freed)).toBe(expected);
  },
);

test("methods of the same name in files that import no binding are no sign of a habit", () => {
  const others = Array.from({ length: 12 }, (_, at) => `export const n${at} = (list: any) => list.next();`);
  expect(leaks({ ...bindings(true), "others.ts": others.join("\n") }, 3, 0)).toBe(3);
});

test.each([
  ["freed", "id.free()", 1],
  ["passed by value", "retire(id)", 0],
])("where the finalizer is relied on, an object that is %s unless a wait fails", (_, end, expected) => {
  const more = `import { retire } from "./ids.js";
    export async function late(ready: Promise<void>) { const id = new Id(); await ready; ${end}; }`;
  expect(leaks(bindings(true), 12, 0, { more })).toBe(expected);
});

test.each(HABITS)("unfreed objects of an heir, in %s", (_, isFinalized, dropped, freed, expected) => {
  const source = `${FINALIZER}
    class Native {
      constructor() { ${isFinalized ? "registry.register(this, 1);" : ""} }
      close(): void {}
      [Symbol.dispose](): void { this.close(); }
    }
    export class Id extends Native {}`;
  expect(leaks({ "ids.ts": source }, dropped, freed, { release: "close" })).toBe(expected);
});

test.each(HABITS)("unfreed objects of a built library, in %s", (_, isFinalized, dropped, freed, expected) => {
  const library = {
    "ids.d.ts": "export class Id { close(): void; [Symbol.dispose](): void }",
    "ids.js": `${isFinalized ? FINALIZER : ""} export class Id { close() {} }`,
  };
  expect(leaks(library, dropped, freed, { release: "close" })).toBe(expected);
});
