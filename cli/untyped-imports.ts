// A clean run says little about a project whose dependencies are not installed, so the user is told.
import ts from "typescript";
import { tell, type Host } from "./terminal.js";

const MOST_MODULES_NAMED = 5;

/** The specifiers, with their quotes, of the file's imports that lead to no types. */
export function untypedImports(program: ts.Program, filePath: string): string[] {
  const imports = program.getSourceFile(filePath)?.statements.filter(ts.isImportDeclaration) ?? [];
  return imports
    .filter(
      (node) => node.importClause && !program.getTypeChecker().getSymbolAtLocation(node.moduleSpecifier),
    )
    .map((node) => node.moduleSpecifier.getText());
}

export function noteUntyped(host: Host, untyped: ReadonlySet<string>): void {
  if (untyped.size === 0) return;
  const names = [...untyped].sort().slice(0, MOST_MODULES_NAMED).join(", ");
  const more = untyped.size > MOST_MODULES_NAMED ? ` and ${untyped.size - MOST_MODULES_NAMED} more` : "";
  tell(host, "note", `Found no types for ${names}${more}. What comes from there is not checked.`);
  // TypeScript 6 loads no @types package unasked, so having it installed is not enough.
  if ([...untyped].some((name) => name.slice(1).startsWith("node:"))) {
    tell(
      host,
      "note",
      'For Node\'s modules, install @types/node and list "node" under `types` in the tsconfig.',
    );
  }
}
