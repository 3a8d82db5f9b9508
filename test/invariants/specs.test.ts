// What can be inferred can be written down as a model, and the model then gives the same verdicts without the bodies.
import ts from "typescript";
import { expect, test } from "vitest";
import { projectOf } from "../../src/driver/project.js";
import { modelOfFile } from "../../src/infer/specs.js";
import { printBlock } from "../../src/ir/print.js";
import { Project } from "../support/project.js";

const library = `import { type FileHandle, open } from "node:fs/promises";
const kept: FileHandle[] = [];
export async function shut(file: FileHandle): Promise<void> { await file.close(); }
export function peek(file: FileHandle): number { return file.fd; }
export function stow(file: FileHandle): void { kept.push(file); }
export async function getLog(): Promise<FileHandle> { return await open("log"); }
export function check(size: number): void { if (size < 0) throw new Error("negative"); }
export class Ticker {
  #timer = setInterval(() => {}, 10);
  ticks = 0;
  stop(): void { clearInterval(this.#timer); }
}`;

const main = `import { check, getLog, peek, shut, stow, Ticker } from "./library.js";
export async function used() { const log = await getLog(); await shut(log); await log.read(); }
export async function leaked() { const log = await getLog(); peek(log); }
export async function stowed() { const log = await getLog(); stow(log); }
export async function thrown(size: number) { const log = await getLog(); check(size); await shut(log); }
export function ticking() { const ticker = new Ticker(); return ticker.ticks; }
export function stopped() { const ticker = new Ticker(); ticker.stop(); return ticker.ticks; }`;

// A model says that an argument is consumed, and not whether it is released or passed on. That changes only the wording.
const verdicts = (project: Project, settings?: unknown) =>
  project
    .lint("main.ts", { settings })
    .map(({ line, messageId }) => `${line} ${messageId.replace("AfterMove", "AfterRelease")}`);

test("a printed model stands in for the bodies that it was inferred from", () => {
  const inferred = Project.ofSources({ "library.ts": library, "main.ts": main });
  const model = modelOfFile(projectOf(inferred.program, undefined), inferred.file("library.ts"));
  expect(model).toMatchInlineSnapshot(`
    {
      "functions": {
        "check": {
          "throws": true,
        },
        "getLog": {
          "owned": true,
        },
        "peek": {
          "uses": [
            "0",
          ],
        },
        "shut": {
          "consumes": [
            "0",
          ],
        },
        "stow": {
          "keeps": [
            "0",
          ],
        },
      },
      "name": "library.ts",
      "types": {
        "Ticker": {
          "idempotent": true,
          "inert": [
            "ticks",
          ],
          "leak": "always",
          "resource": [
            "stop",
          ],
        },
      },
    }
  `);

  const declared = Project.ofSources({
    "library.d.ts": ts.transpileDeclaration(library, {}).outputText,
    "main.ts": main,
  });
  expect(verdicts(inferred)).toEqual([
    "2 useAfterRelease",
    "3 neverReleased",
    "5 leakedOnThrow",
    "6 neverReleased",
  ]);
  expect(verdicts(declared, { models: [model] })).toEqual(verdicts(inferred));
  expect(verdicts(declared)).not.toEqual(verdicts(inferred));
});

test("a routine's operations can be printed", () => {
  const project = Project.ofSources({
    "main.ts": `import { open } from "node:fs/promises";
      export async function size(paths: string[]) {
        for (const path of paths) {
          const file = await open(path);
          try { if (path !== "") return (await file.stat()).size; } finally { await file.close(); }
        }
      }`,
  });
  const graph = projectOf(project.program, undefined).graphOf(project.file("main.ts").statements[1]);
  expect(printBlock(graph.body)).toMatchInlineSnapshot(`
    "%0 = ?
    %0 += ...paths
    loop
      %1 = next %0, or go to L0
      path = %1
      %2 = await open(path)
      file = %2
      try
        if path equals "" go to L1
        %3 = await file.stat()
        %4 = %3.size
        result = %4
        return
        L1:
        L2:
      finally
        %5 = await file.close()
      L3:
    L0:"
  `);
});
