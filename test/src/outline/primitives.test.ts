import ts from "typescript";
import { expect, test } from "vitest";
import { primitivesIn } from "../../../src/frontend/outline/declarations.js";

const primitivesOf = (text: string, name = "protocol.d.ts") => [
  ...primitivesIn(ts.createSourceFile(name, text, ts.ScriptTarget.Latest, true)),
];

test("a declaration file's own aliases of primitives are known", () => {
  const text = "export declare namespace Script { type Realm = string; type Result = { realm: Realm }; }";
  expect(primitivesOf(text)).toEqual(["T:Realm"]);
});

test.each([
  ["a class has the name too", "export type Realm = string; export namespace Other { class Realm {} }"],
  ["the name may be imported", 'import type * as core from "core"; export type Realm = string;'],
  ["the file is global", "declare namespace Script { type Realm = string; }"],
])("a name may still be that of a resource if %s", (_, text) => {
  expect(primitivesOf(text)).toEqual([]);
});
