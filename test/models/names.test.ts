// A model that misspells a name matches nothing, and says nothing about it. So each name is looked up in the
// library's real declarations.
import ts from "typescript";
import { beforeAll, expect, it } from "vitest";
import { covers } from "../../src/frontend/contracts/model-index.js";
import { builtInModels } from "../../src/specs/models/index.js";
import { Project } from "../support/project.js";

/** Names that the installed declarations lack. */
const ABSENT = {
  // Added in @types/node 24.
  node: ["Utf8Stream", "BoundSocket", "ELDHistogram", "SyncCPUProfileHandle", "HeapProfileHandle"],
  "node:fs": ["DisposableTempDir", "mkdtempDisposableSync"],
  "node:fs/promises": ["DisposableTempDir", "mkdtempDisposable"],
};

const named = builtInModels.filter((model) => model.from);
let program;
const declared = new Map();

beforeAll(() => {
  const packages = named.map(({ from }) => from[0]).filter((name) => !/^(lib$|@types)/.test(name));
  const imports = [...packages, "mysql2/promise"].map((name) => `import "${name}";`);
  program = Project.ofSources({
    "all.ts": ['/// <reference lib="webworker" />', ...imports].join("\n"),
  }).program;
  const visit = (node) => {
    if (node.name) declared.set(node.name.text, [...(declared.get(node.name.text) ?? []), node]);
    if (!ts.isClassLike(node) && !ts.isInterfaceDeclaration(node)) ts.forEachChild(node, visit);
  };
  program.getSourceFiles().forEach(visit);
});

it.each(named.map((model) => [model.name, model]))("%s names only what is declared", (_, model) => {
  const checker = program.getTypeChecker();
  const find = (name) => (declared.get(name) ?? []).filter((node) => covers(model, node, program));
  const types = Object.entries(model.types ?? {});
  const entries = [model.functions, ...types.map(([, type]) => type.members)].flatMap((each) =>
    Object.values(each ?? {}),
  );
  const invented = entries.map((entry) => entry.as);

  const missing = Object.keys(model.functions ?? {}).filter((name) => find(name).length === 0);
  for (const [name, type] of types.filter(([name]) => !invented.includes(name))) {
    const sides = find(name).flatMap((node) => [
      checker.getTypeAtLocation(node),
      checker.getTypeOfSymbol(checker.getSymbolAtLocation(node.name)),
    ]);
    const keys = [...Object.keys(type.members ?? {}), ...(type.resource ?? [])];
    const lacks = (key) => /^(?!new$)\w+$/.test(key) && !sides.some((side) => side.getProperty(key));
    missing.push(...(sides.length === 0 ? [name] : keys.filter(lacks).map((key) => `${name}.${key}`)));
  }
  expect(missing.sort()).toEqual((ABSENT[model.name] ?? []).toSorted());
});
