// What one file's syntax says about which names lead to which. It is kept for as long as the file is unchanged,
// across programs.
import ts from "typescript";
import { cached } from "../collections.js";
import { calleeExpression, type CallNode } from "../contracts/callees.js";
import { lastNameOf, type Routine } from "../syntax.js";
import { Indexer } from "./indexer.js";

export interface RoutineNames {
  readonly routine: Routine;

  /** The names that it calls itself, not counting the functions inside it. */
  readonly calls: Set<string>;
  /** The keys under which one of those calls would kill something that the routine can name. */
  readonly kills: Set<string>;
  /** The keys on which it depends whether its result holds a resource. */
  readonly gives: readonly string[];
}

/** From a key to the keys that matter if it does. */
export type Relation = Map<string, string[]>;

export interface FileNames {
  /** To what may give a resource, or never return, because of it. */
  readonly yields: Relation;
  /** To the functions that call it. */
  readonly calls: Relation;
  /** To the functions that call it and do something with the result, such as wait for it. */
  readonly waits: Relation;
  /** To the functions that pass their own receiver, fields or arguments to it. */
  readonly kills: Relation;
  /** From a name to the names that it is imported, exported or copied under. */
  readonly aliases: Relation;
  /** The functions whose results some `using` declaration takes. */
  readonly disposed: Set<string>;
  readonly getters: Set<string>;
  /** The routines that assign to each variable name. */
  readonly assigned: Map<string, Routine[]>;
  /** The subclasses that declare each method name. */
  readonly overriders: Map<string, ts.Node[]>;
  /** The routines that call anything. */
  readonly routines: RoutineNames[];
  readonly byRoutine: Map<Routine, RoutineNames>;
  /** The declarations that carry a tag. */
  readonly tagged: ts.Node[];
}

const byFile = new WeakMap<ts.SourceFile, FileNames>();

export function fileNames(file: ts.SourceFile): FileNames {
  return cached(byFile, file, () => new Indexer(file).run());
}

export function namesOf(routine: Routine): RoutineNames {
  const { byRoutine } = fileNames(routine.getSourceFile());
  return byRoutine.get(routine) ?? { routine, calls: new Set(), kills: new Set(), gives: [] };
}

/** The names that a routine calls itself. */
export function callsOf(routine: Routine): ReadonlySet<string> {
  return namesOf(routine).calls;
}

/** The name under which the index knows a call. */
export function nameOfCall(call: CallNode): string | undefined {
  const callee = calleeExpression(call);
  return callee.kind === ts.SyntaxKind.SuperKeyword ? baseNameOf(call) : lastNameOf(callee);
}

/** The name of the class whose constructor a `super()` call runs. */
function baseNameOf(node: ts.Node): string | undefined {
  const base = ts.findAncestor(node, ts.isClassLike)?.heritageClauses?.[0]?.types[0];
  return base && lastNameOf(base.expression);
}
