// The analyser's invariants, on all the fixtures of ownership and locks.
import { readFileSync } from "node:fs";
import ts from "typescript";
import { afterEach, describe, expect, test } from "vitest";
import { quickLint } from "../../bench/corpus/quick-lint.js";
import { experiments } from "../../src/base/experiments.js";
import { Project, sourcesIn } from "../support/project.js";

const FOLDERS = ["cases", "flow/fixtures", "locks/fixtures", "models/fixtures"];

function readFolder(name: string) {
  const folder = new URL(`../${name}/`, import.meta.url);
  const names = sourcesIn(folder).filter((file) => !/generated|wasm-bindgen-/.test(file));
  return Object.fromEntries(
    names.map((file) => [`${name}/${file}`, readFileSync(new URL(file, folder), "utf8")]),
  );
}

const sources: Record<string, string> = Object.assign({}, ...FOLDERS.map(readFolder));

function verdicts(texts: Record<string, string>, extra = {}) {
  const project = Project.ofSources({ ...texts, ...extra });
  return Object.keys(texts).flatMap((name) =>
    quickLint(project.program, project.pathOf(name)).map(
      ({ line, ruleId, messageId }) => `${name}:${line} ${ruleId} ${messageId}`,
    ),
  );
}

/** Puts text before some nodes of each TypeScript file, or in their place. No line moves. */
function rewritten(edit: (node: ts.Node) => { text: string; isBefore?: boolean } | undefined) {
  const rewrite = (name: string, text: string) => {
    const pieces: string[] = [];
    let done = 0;
    const visit = (node: ts.Node) => {
      const change = edit(node);
      if (change) {
        pieces.push(text.slice(done, node.getStart()), change.text);
        done = change.isBefore ? node.getStart() : node.end;
      }
      ts.forEachChild(node, visit);
    };
    if (name.endsWith(".ts")) visit(ts.createSourceFile(name, text, ts.ScriptTarget.Latest, true));
    return pieces.join("") + text.slice(done);
  };
  return Object.fromEntries(Object.entries(sources).map(([name, text]) => [name, rewrite(name, text)]));
}

describe("no verdict changes", () => {
  const expected = verdicts(sources);
  afterEach(() => void (experiments.withoutGates = false));

  test("and there are many", () => {
    expect(expected.length).toBeGreaterThan(500);
  });

  test("when relevance/ answers yes to everything", () => {
    experiments.withoutGates = true;
    expect(verdicts(sources)).toEqual(expected);
  });

  test("with comments that are full of telling words", () => {
    const text = "/* await throw reject Promise return this.close() unlock { typeof */ ";
    const isInside = (node: ts.Node) =>
      ts.isCallExpression(node.parent ?? node) && node.parent.expression !== node;
    const isPlain = (node: ts.Node) => ts.isExpressionStatement(node) || ts.isReturnStatement(node);
    const commented = rewritten((node) =>
      isInside(node) || isPlain(node) ? { text, isBefore: true } : undefined,
    );
    const ownLines = (list: string[]) => list.filter((verdict) => !verdict.includes("safety-comment"));
    expect(ownLines(verdicts(commented))).toEqual(ownLines(expected));
  });

  test("when the names that no guess is about are changed", () => {
    const renamed = Object.entries(sources).map(([name, text]) => [
      name,
      text.replace(/(?<![\w/-])(?:page|socket|shelf|Shelf|berth|Berth)\b/g, "$&Q"),
    ]);
    expect(verdicts(Object.fromEntries(renamed))).toEqual(expected);
  });

  test("with a module that has the same names for other things", () => {
    const names = new Set(
      Object.values(sources).flatMap((text) =>
        Array.from(text.matchAll(/\b([a-z]\w*)\(/g), ([, name]) => name),
      ),
    );
    names.delete("constructor");
    const methods = [...names].map(
      (name) =>
        `async ${name}(file: FileHandle) { using _held = await mutex.lock(); await file.close(); if (Math.random()) throw new Error(); return open("x"); }`,
    );
    const users = [...names].map((name) => `{ await using _made = await other.${name}(file); }`);
    const stranger = `import { type FileHandle, open } from "node:fs/promises";
      import { Mutex } from "tenure";
      const mutex = new Mutex();
      export class Stranger { ${methods.join("\n")} }
      export async function useAll(other: Stranger, file: FileHandle) { ${users.join("\n")} }`;
    expect(verdicts(sources, { "stranger.ts": stranger })).toEqual(expected);
  });
});
