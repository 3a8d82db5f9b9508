// Finds the types that a model matches by their members.
import ts from "typescript";
import { declaredName, spellingOf } from "../frontend/syntax/nodes.js";
import { isPlainRelease } from "../frontend/types/lineage.js";
import type { TypeModel } from "../specs/model.js";

interface Shape {
  readonly name: string;
  readonly keys: readonly string[];
}

/** The classes and interfaces of a file that have the members that an entry asks for. */
export function shapesIn(file: ts.SourceFile, { has: members = [], resource = [] }: TypeModel): Shape[] {
  const found: Shape[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node) || ts.isTypeLiteralNode(node)) {
      const keys = node.members.map((member) => spellingOf(member.name) ?? "");
      const has = (key: string): boolean =>
        node.members.some(
          (member, at) => keys[at] === key && (!resource.includes(key) || isPlainRelease(member)),
        );
      if (members.every(has)) found.push({ name: declaredName(node) ?? "", keys });
    }
    // A type literal may stand anywhere, but is never a resource by its shape.
    const holdsTypes = ts.isSourceFile(node) || ts.isModuleDeclaration(node) || ts.isModuleBlock(node);
    if (holdsTypes || resource.length === 0) ts.forEachChild(node, visit);
  };
  if (members.every((key) => key.startsWith("[") || file.text.includes(key))) visit(file);

  return found;
}

export function functionNamesIn(file: ts.SourceFile): string[] {
  return file.statements.flatMap((node) =>
    ts.isFunctionDeclaration(node) && node.name ? node.name.text : [],
  );
}
