// Finds the model entries that apply to a declaration.
import ts from "typescript";
import { append, cached } from "../../base/collections.js";
import type { MemberModel, Model, TypeModel } from "../../specs/model.js";
import { declaredName } from "../syntax/nodes.js";

export interface Entry<T> {
  readonly model: Model;
  readonly name: string;
  readonly value: T;
}

export class ModelIndex {
  readonly #types = new Map<string, Entry<TypeModel>[]>();
  readonly #functions = new Map<string, Entry<MemberModel>[]>();
  /** The entries that match by shape. */
  readonly structural: Entry<TypeModel>[] = [];

  /** Earlier models win. */
  constructor(readonly models: readonly Model[]) {
    for (const model of models) {
      for (const [name, value] of Object.entries(model.types ?? {})) {
        if (value.has) this.structural.push({ model, name, value });
        else append(this.#types, name, { model, name, value });
      }
      for (const [name, value] of Object.entries(model.functions ?? {})) {
        append(this.#functions, name, { model, name, value });
      }
    }
  }

  describes(typeName: string): boolean {
    return this.#types.has(typeName);
  }

  typeEntries(declaration: ts.Node, program: ts.Program): Entry<TypeModel>[] {
    const entries = this.#types.get(declaredName(declaration) ?? "") ?? [];
    return entries.filter(({ model }) => covers(model, declaration, program));
  }

  functionEntry(name: string, declaration: ts.Node, program: ts.Program): Entry<MemberModel> | undefined {
    const entryFor = (key: string): Entry<MemberModel> | undefined =>
      this.#functions.get(key)?.find(({ model }) => covers(model, declaration, program));
    return entryFor(name) ?? entryFor("*");
  }
}

export function covers(model: Model, declaration: ts.Node, program: ts.Program): boolean {
  if (!model.from) return true;
  const file = declaration.getSourceFile();
  const module = ts.findAncestor(declaration, isAmbientModule)?.name.text.replace(/^node:/, "");
  return model.from.some((from) => from.replace(/^node:/, "") === module || coversFile(from, file, program));
}

export function coversFile(from: string, file: ts.SourceFile, program: ts.Program): boolean {
  if (from === "lib") return isStandardLibrary(file, program);
  if (from.startsWith(".")) return file.fileName.endsWith(from.replace(/^(?:\.{1,2}\/)+/, "/"));
  const name = packageOf(file);
  return name === from || name === `@types/${from.replace(/^@(.*)\//, "$1__")}`;
}

export function isStandardLibrary(file: ts.SourceFile, program: ts.Program): boolean {
  if (!file.isDeclarationFile) return false;
  return program.isSourceFileDefaultLibrary(file) || /\/lib\.[\w.]+\.d\.ts$/.test(file.fileName);
}

function isAmbientModule(node: ts.Node): node is ts.ModuleDeclaration {
  return ts.isModuleDeclaration(node) && ts.isStringLiteral(node.name);
}

const packages = new WeakMap<ts.SourceFile, string | undefined>();

/** The name of the installed package that a file belongs to. */
export function packageOf(file: ts.SourceFile): string | undefined {
  return cached(packages, file, () => /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)\//.exec(file.fileName)?.[1]);
}
