// Default exports and imports. If all of them met at the name `default`, one that matters would make all matter. Most
// imports are named after their file, so those meet their export at that name instead.
import ts from "typescript";
import { spellingOf } from "../syntax/nodes.js";
import type { Relations } from "./relations.js";

const DEFAULT = "default";

/** `name` is what is exported, if that has a name. */
export function noteDefaultExport(relations: Relations, file: ts.SourceFile, name: string | undefined): void {
  relations.addAlias(name, DEFAULT);
  relations.addAlias(name ?? DEFAULT, moduleNameOf(file.fileName));
}

export function noteDefaultImport(
  relations: Relations,
  node: ts.ImportClause | ts.ImportEqualsDeclaration,
): void {
  const from = ts.isImportClause(node) ? spellingOf(node.parent.moduleSpecifier) : undefined;
  const name = node.name?.text;
  if (!from?.startsWith(".") || moduleNameOf(from) !== name) relations.addAlias(DEFAULT, name);
}

/** `pool`, for `./pool.js`, `./pool.d.ts` or `./pool/index.ts`. */
function moduleNameOf(path: string): string | undefined {
  return path
    .split("/")
    .map((segment) => segment.split(".")[0])
    .findLast((stem) => stem !== "index");
}
