// What a type is called and where it comes from, in the words that a model would use.
import ts from "typescript";
import { isStandardLibrary, packageOf } from "../frontend/contracts/model-index.js";
import { declaredName } from "../frontend/syntax/nodes.js";
import type { Project } from "../infer/project.js";
import type { CallNode } from "../ir/graph.js";

export interface Named {
  readonly name: string;
  /** A package, an ambient module, `"lib"`, or the absolute path of one of the project's files. Nothing, for `any`. */
  readonly from?: string;
}

export function homeOf({ program }: Project, declaration: ts.Node): string {
  const file = declaration.getSourceFile();
  const module = ts.findAncestor(
    declaration,
    (node): node is ts.ModuleDeclaration => ts.isModuleDeclaration(node) && ts.isStringLiteral(node.name),
  )?.name.text;
  if (isStandardLibrary(file, program)) return "lib";
  const installed = packageOf(file);
  if (installed === "@types/node") return module?.replace(/^(?:node:)?/, "node:") ?? installed;
  return module ?? installed?.replace(/^@types\/(.+)__/, "@$1/").replace(/^@types\//, "") ?? file.fileName;
}

export function nameOfType(project: Project, type: ts.Type): Named | undefined {
  const declaration = project.lineages.of(type).declarations.find(isNamedType);
  const name = declaration && declaredName(declaration);
  return declaration && name !== undefined ? { name, from: homeOf(project, declaration) } : undefined;
}

/** The standard library's aliases, such as `Omit`, only reshape another type. */
function isNamedType(node: ts.Node): boolean {
  if (ts.isTypeAliasDeclaration(node)) return !/\/lib\.[\w.]+\.d\.ts$/.test(node.getSourceFile().fileName);
  return ts.isClassLike(node) || ts.isInterfaceDeclaration(node);
}

/** The entry of a model under which a call would be described: a member of a type, or else a function. */
export function ownerOfCall(project: Project, call: CallNode): Named & { readonly isType: boolean } {
  const callee = project.callees.of(call);
  const { declaration } = callee.overloads;
  const receiver = project.callees.receiverTypeOf(callee);
  const type = receiver && nameOfType(project, receiver);
  if (type) return { ...type, isType: true };
  const holder = declaration && ts.findAncestor(declaration.parent, isNamedType);
  const owner = holder && callee.receiver && declaredName(holder);
  const from = declaration && homeOf(project, declaration);
  return { name: owner ?? callee.name, from, isType: owner !== undefined };
}
