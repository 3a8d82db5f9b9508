// Finds the types that a model matches by their members.
import ts from "typescript";
import { declaredName, lastNameOf, spellingOf } from "../frontend/syntax/nodes.js";
import { isPlainRelease } from "../frontend/types/lineage.js";
import type { TypeModel } from "../specs/model.js";

interface Shape {
  readonly name: string;
  readonly keys: readonly string[];
}

/** The classes and interfaces of a file that have the members that an entry asks for, or extend a type of its name. */
export function shapesIn(
  file: ts.SourceFile,
  { has: members = [], resource = [] }: TypeModel,
  entry: string,
): Shape[] {
  const found: Shape[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node) || ts.isTypeLiteralNode(node)) {
      const keys = node.members.map((member) => spellingOf(member.name) ?? "");
      const has = (key: string): boolean =>
        node.members.some(
          (member, at) => keys[at] === key && (!resource.includes(key) || isPlainRelease(member)),
        );
      const bases = ts.isTypeLiteralNode(node) ? [] : (node.heritageClauses?.[0]?.types ?? []);
      const isHeir = bases.some(({ expression }) => lastNameOf(expression) === entry);
      if (isHeir || members.every(has)) found.push({ name: declaredName(node) ?? "", keys });
    }
    // A type literal may stand anywhere, but is never a resource by its shape.
    const holdsTypes = ts.isSourceFile(node) || ts.isModuleDeclaration(node) || ts.isModuleBlock(node);
    if (holdsTypes || resource.length === 0) ts.forEachChild(node, visit);
  };
  if (file.text.includes(entry) || members.every((key) => key.startsWith("[") || file.text.includes(key)))
    visit(file);

  return found;
}

export function functionNamesIn(file: ts.SourceFile): string[] {
  return file.statements.flatMap((node) =>
    ts.isFunctionDeclaration(node) && node.name ? node.name.text : [],
  );
}
