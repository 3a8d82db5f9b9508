// Generated bindings may register each object with a `FinalizationRegistry`, so that the garbage collector frees it
// in the end. A program may then choose to rely on that, and shows it by freeing few of the objects that it makes.
import ts from "typescript";
import { type RoutineNames, routinesIn } from "../names/file-names.js";
import { DISPOSE } from "../syntax.js";
import { hasFinalizer } from "./sidecar.js";

/** With fewer functions that make such objects, there is no habit to go by. */
const ENOUGH_FUNCTIONS = 10;

/** Tells whether a program leaves the classes of some bindings, which `release` frees, to their finalizer. */
export function finalizerTest(
  bindings: ts.SourceFile,
  release: readonly string[],
): (program: ts.Program) => boolean {
  return (program) => hasFinalizer(bindings) && freesFew(program, bindings, release);
}

function freesFew(program: ts.Program, bindings: ts.SourceFile, release: readonly string[]): boolean {
  const classes = bindings.statements.flatMap((node) =>
    ts.isClassDeclaration(node) && node.name ? node.name.text : [],
  );
  const routines = program
    .getSourceFiles()
    .flatMap((file) => (file.isDeclarationFile ? [] : routinesIn(file)));
  const calling = (names: readonly string[]): ((routine: RoutineNames) => boolean) => {
    const wanted = new Set<string | undefined>(names);
    return ({ calls, disposes }) =>
      (disposes && wanted.has(DISPOSE)) || calls.some(({ name }) => wanted.has(name));
  };
  const making = routines.filter(calling(classes));
  const freeing = making.filter(calling(release));
  return making.length >= ENOUGH_FUNCTIONS && freeing.length * 2 < making.length;
}
