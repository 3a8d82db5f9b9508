import ts from "typescript";
import { expect, test } from "vitest";
import { bindingOf } from "../../../src/frontend/outline/scopes.js";
import { walk } from "../../../src/frontend/syntax/tree.js";
import { declarationOfValue, symbolAt } from "../../../src/frontend/types/symbols.js";
import { temporaryProject } from "../../support/temporary-project.js";

const SCOPES = `use(a); use(Math); use(missing);
const a = 1, { b, c: [d, , ...e] = [] } = use(a);
function plain(a, { b = use(a) } = use(d)) { const d = use(b); { let a; use(a); } use(a); use(d); use(arguments); }
function over(): void;
function over() { use(over); }
function hoists() { use(v); use(inner); { var v; function inner() {} use(inner); } for (var i of use(i)); use(i); }
function shadows() { let v; use(v); use(i); (() => { use(v); })(); }
const named = function a() { use(a); }, twice = function a(a) { use(a); }, arrow = (a) => use(a);
for (const a of use(b)) use(a);
for (let b = 0; use(b); ) { const a = use(b); }
try { use(e); } catch (e) { use(e); } finally { use(e); }
switch (use(a)) { case 1: let a; default: use(a); }
class C { [use(a)](a) { use(a); } m(@use(a) a) {} constructor(private b) { use(b); } static { const d = 1; use(d); } }
interface C {}
const K = class a { f = use(a); }; use(C);
enum E { a = 1, z = use(a) }
namespace N { export const b = 1; use(a); }
namespace N { use(b); function f(b) { use(b); } }
namespace Math { export type T = 1; }
type Array = 1; use(Array); use(N); use(E);
declare function use(value?: unknown): any;
`;
const IMPORTS = `import one, { two, three as four } from "./script";
import * as five from "./script";
import six = require("./script");
export const seven = use([use(one), use(two), use(three), use(four), use(five), use(six), use(seven)]);
export default function eight() { use(eight); }
`;

test.each([
  ["a module", "a.ts", IMPORTS + SCOPES],
  ["a script", "a.ts", SCOPES],
  [
    "CommonJS",
    "a.js",
    `const use = require("./script");\nfunction f(a) { { function g() {} } use(g); use(a); use(f); }`,
  ],
])("a name in %s means what the checker says", (_, name, text) => {
  const root = temporaryProject({ [name]: text });
  const program = ts.createProgram([`${root}/${name}`], { lib: ["lib.es5.d.ts"], types: [], allowJs: true });
  const checker = program.getTypeChecker();
  const meaning = ts.SymbolFlags.Value | ts.SymbolFlags.ExportValue | ts.SymbolFlags.Alias;
  const names = [];
  walk(program.getSourceFile(`${root}/${name}`), (node) => {
    if (ts.isIdentifier(node) && ts.isCallExpression(node.parent)) names.push(node);
  });
  const wrong = names.filter((node) => {
    const local = checker.resolveName(node.text, node, meaning, false);
    const symbol = local && checker.getExportSymbolOfSymbol(local);
    return (
      declarationOfValue(checker, node) !== (symbol?.valueDeclaration ?? symbol?.declarations?.[0]) ||
      symbolAt(checker, node) !== checker.getSymbolAtLocation(node)
    );
  });
  expect(wrong.map((node) => `${node.text} in ${node.parent.parent.getText()}`)).toEqual([]);
  expect(names.some((node) => bindingOf(node).declaration)).toBe(true);
});
