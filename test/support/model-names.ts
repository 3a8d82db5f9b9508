// A model that misspells a name matches nothing, and says nothing about it. So each name is looked up in the
// library's real declarations.
import ts from "typescript";
import { beforeAll, expect, it } from "vitest";
import { covers } from "../../src/frontend/contracts/model-index.js";
import type { MemberModel, Model } from "../../src/specs/model.js";
import { builtInModels } from "../../src/specs/models/index.js";
import heavy from "../libraries/package.json" with { type: "json" };
import { Project } from "./project.js";

const isHeavy = ({ from = [] }: Model) =>
  [from[0], `@types/${from[0]}`].some((name) => name in heavy.devDependencies);

/** The models whose libraries are installed in test/libraries, and those whose libraries `npm test` has. */
export const HEAVY_MODELS = builtInModels.filter(isHeavy);
export const LIGHT_MODELS = builtInModels.filter((model) => model.from && !isHeavy(model));

interface Declarations {
  /** The folder that the libraries are imported from. */
  folder: URL;
  /** What to import besides the first package of each model. */
  imports: string[];
  /** By model, the names that the installed declarations lack. */
  absent: Record<string, string[]>;
}

export function testNames(models: Model[], { folder, imports, absent }: Declarations) {
  let program: ts.Program;
  const declared = new Map<string, ts.NamedDeclaration[]>();

  beforeAll(() => {
    const packages = models.map(({ from }) => from[0]).filter((name) => !/^(lib$|@types)/.test(name));
    const lines = [...packages, ...imports].map((name) => `import "${name}";`);
    const text = ['/// <reference lib="webworker" />', ...lines].join("\n");
    program = Project.ofSources({ "all.ts": text }, folder).program;
    const visit = (node) => {
      if (node.name) declared.set(node.name.text, [...(declared.get(node.name.text) ?? []), node]);
      if (!ts.isClassLike(node) && !ts.isInterfaceDeclaration(node)) ts.forEachChild(node, visit);
    };
    program.getSourceFiles().forEach(visit);
  });

  it.each(models.map((model) => [model.name, model]))("%s names only what is declared", (_, model) => {
    const checker = program.getTypeChecker();
    const find = (name: string) => (declared.get(name) ?? []).filter((node) => covers(model, node, program));
    const types = Object.entries(model.types ?? {});
    const invented = [model.functions, ...types.map(([, type]) => type.members)]
      .flatMap((members) => Object.values(members ?? {}))
      .flatMap(inventedBy);

    const missing = Object.keys(model.functions ?? {}).filter((name) => name !== "*" && !find(name).length);
    for (const [name, type] of types.filter(([name]) => !invented.includes(name))) {
      const sides = find(name).flatMap((node) => [
        checker.getTypeAtLocation(node),
        checker.getTypeOfSymbol(checker.getSymbolAtLocation(node.name)),
      ]);
      const keys = [...Object.keys(type.members ?? {}), ...(type.resource ?? [])];
      const lacks = (key: string) =>
        /^(?!new$)\w+$/.test(key) && !sides.some((side) => side.getProperty(key));
      missing.push(...(sides.length === 0 ? [name] : keys.filter(lacks).map((key) => `${name}.${key}`)));
    }
    expect(missing.sort()).toEqual((absent[model.name] ?? []).toSorted());
  });
}

/** The entries of `types` that a member refers to, which stand for no declaration. */
function inventedBy({ as, state, cases = [] }: MemberModel): string[] {
  return [as, state, ...cases.flatMap(({ then }) => inventedBy(then))];
}
