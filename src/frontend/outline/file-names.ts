// What one file's syntax says about names. It is kept for as long as the file is unchanged, across programs.
import ts from "typescript";
import { append, cached } from "../../base/collections.js";
import type { CallNode } from "../../ir/graph.js";
import { calleeExpression } from "../calls/callees.js";
import { combined } from "../file-shares.js";
import { type FunctionNode, lastNameOf, type Routine } from "../syntax/nodes.js";
import { Indexer } from "./indexer.js";
import type { Relations } from "./relations.js";

export interface CallSite {
  readonly node: CallNode;
  readonly name?: string;
}

/** A call, with the routine that makes it. */
export interface OwnCall extends CallSite {
  readonly caller: RoutineNames;
}

/** What a routine does itself, not counting the functions inside it. */
export interface RoutineNames {
  readonly routine: Routine;
  /** The name by which callers know it. */
  readonly name: string | undefined;
  /** The routine in which it is written. */
  readonly outer: RoutineNames | undefined;
  readonly calls: readonly OwnCall[];
  /** The functions that are written directly in it. */
  readonly functions: readonly FunctionNode[];
  /** Its variable declarations and its assignments to variables, in order. */
  readonly writes: readonly (ts.VariableDeclaration | ts.BinaryExpression)[];
  readonly returned: readonly ts.Expression[];
  readonly throws: boolean;
  /** It has a `using` declaration. */
  readonly disposes: boolean;
  /** It has a `finally` block or a `for await` loop. */
  readonly cleansUp: boolean;
}

/** A class or interface that declares a dispose method. */
export interface DisposableType {
  readonly name: string;
  readonly isEmitter: boolean;
  /** Its own key among `heirs`, and that of its base class. */
  readonly key: string;
  readonly base?: string;
}

export interface FileNames {
  readonly relations: Relations;
  /** The calls that `relations.sites` numbers. */
  readonly calls: OwnCall[];
  readonly disposables: DisposableType[];
  /** The routines that assign to each variable name. */
  readonly assigned: Map<string, Routine[]>;
  /** The subclasses that declare each method name. */
  readonly overriders: Map<string, ts.Node[]>;
  readonly routines: Map<Routine, RoutineNames>;
  /** The declarations that carry a tag. */
  readonly tagged: ts.Node[];
  /** The classes, interfaces and type literals that are named as locks. */
  readonly locks: ts.Node[];
}

const byFile = new WeakMap<ts.SourceFile, FileNames>();

export function fileNames(file: ts.SourceFile): FileNames {
  return cached(byFile, file, () => new Indexer(file).run());
}

export function routinesIn(file: ts.SourceFile): RoutineNames[] {
  return [...fileNames(file).routines.values()];
}

export function namesOf(routine: Routine): RoutineNames {
  return fileNames(routine.getSourceFile()).routines.get(routine) ?? emptyNames(routine);
}

export function emptyNames(routine: Routine, name?: string, outer?: RoutineNames): RoutineNames {
  return {
    routine,
    name,
    outer,
    calls: [],
    functions: [],
    writes: [],
    returned: [],
    throws: false,
    disposes: false,
    cleansUp: false,
  };
}

/** The name under which the index knows a call. */
export function nameOfCall(call: CallNode): string | undefined {
  const callee = calleeExpression(call);
  if (callee.kind === ts.SyntaxKind.SuperKeyword) return baseNameOf(call);
  // `promisify(open)(path)` is a call of `open`.
  const [promised] =
    ts.isCallExpression(callee) && lastNameOf(callee.expression) === "promisify" ? callee.arguments : [];
  return lastNameOf(promised ?? callee);
}

/** The name of the base of a class, or of the class around a node such as a `super()` call. */
export function baseNameOf(node: ts.Node): string | undefined {
  const base = ts.findAncestor(node, ts.isClassLike)?.heritageClauses?.[0]?.types[0];
  return base && lastNameOf(base.expression);
}

const overridersByName = combined(
  (file) =>
    file.isDeclarationFile || fileNames(file).overriders.size === 0 ? undefined : fileNames(file).overriders,
  (shares) => {
    const byName = new Map<string, ts.Node[]>();
    for (const share of shares)
      for (const [name, classes] of share) for (const each of classes) append(byName, name, each);
    return byName;
  },
);

/** The subclasses that declare a method with this name. */
export function overridersOf(program: ts.Program, name: string): readonly ts.Node[] {
  return overridersByName(program).get(name) ?? [];
}
