// The values that the ownership pass follows in a file, and what becomes of each.
import ts from "typescript";
import { withinBudget } from "../base/budget.js";
import { memo } from "../base/memo.js";
import { ownedIn } from "../checks/ownership/findings.js";
import { isWorthLowering } from "../checks/ownership/interest.js";
import { nameOfValue } from "../checks/ownership/wording.js";
import { followClosely } from "../engine/follow.js";
import type { Origin } from "../engine/origin.js";
import type { RoutineGraph } from "../frontend/lower/routine-graph.js";
import { routinesIn } from "../frontend/outline/file-names.js";
import { describe } from "../frontend/syntax/nodes.js";
import { acquiredBy } from "../infer/locks/modes.js";
import type { Project } from "../infer/project.js";
import type { Op } from "../ir/graph.js";
import { isElement } from "../ir/place.js";
import { type Named, nameOfType, ownerOfCall } from "./type-names.js";

export interface Value {
  readonly graph: RoutineGraph;
  readonly origin: Origin;
  /** The operation that makes it. */
  readonly op: Op;
}

/** What may become of a value. Each part is about some of the paths. */
export interface Fate {
  /** As a message refers to it. */
  readonly name: string;
  readonly uses: readonly Op[];
  readonly releases: readonly Op[];
  readonly isReturned: boolean;
  /** Other code has it, and has to release it. */
  readonly isHandedOn: boolean;
  /** Where it goes to code that may or may not release it. */
  readonly lostAt: readonly Op[];
  /** It is still there when the routine ends, in the ordinary way or by an exception. */
  readonly isLeft: boolean;
  readonly isLeftOnThrow: boolean;
}

const followed = (isStrict: boolean): ((project: Project, file: ts.SourceFile) => readonly Value[]) =>
  memo((project: Project, file: ts.SourceFile) =>
    routinesIn(file).flatMap(
      (names) =>
        withinBudget(() => {
          const graph = isWorthLowering(project, names, isStrict) && project.graphOf(names.routine);
          return graph ? valuesOf(graph, ownedIn(project, graph, isStrict)) : [];
        }) ?? [],
    ),
  );
const [followedAsUsual, followedStrictly] = [followed(false), followed(true)];

export function followedIn(project: Project, file: ts.SourceFile, isStrict: boolean): readonly Value[] {
  return (isStrict ? followedStrictly : followedAsUsual)(project, file);
}

export function valuesOf(graph: RoutineGraph, origins: readonly Origin[]): Value[] {
  return origins.flatMap((origin) => (origin.op ? { graph, origin, op: origin.op } : []));
}

/** A guard stands for its lock. What a pool lends is a resource in its own right. */
export function isGuard(project: Project, { op }: Value): boolean {
  const isLocking = op.kind === "call" && project.names.mayBeLockMember(op.name);
  return isLocking && (acquiredBy(project, op.node)?.lock.kind ?? "pool") !== "pool";
}

/** Nothing, if the routine is over budget. */
export function fateOf(project: Project, { graph, origin }: Value, isStrict: boolean): Fate | undefined {
  return withinBudget((budget) => {
    const options = { purpose: "reports", budget, strict: isStrict, everyCallThrows: isStrict } as const;
    const { tracker, returned, thrown } = followClosely(project, graph, origin, options, () => true);
    const owned = [...returned, ...tracker.lost, ...thrown].filter(({ status }) => status === "owned");
    const loose = owned.filter(
      ({ refs }) => !refs.some((ref) => tracker.isKept(ref) || ref.slot.variable === graph.result),
    );
    const uses = inOrder(tracker.touched);
    const lostAt = loose.flatMap(({ doubt, doubtedBy, threw }) =>
      doubt && !origin.doubt && !(threw && tracker.reclaimed) ? (doubtedBy ?? uses.at(-1) ?? []) : [],
    );
    return {
      name: nameOfValue(tracker),
      uses,
      releases: inOrder(tracker.releases),
      isReturned: tracker.isReturned,
      isHandedOn: tracker.handedOn || owned.some(({ refs }) => refs.some((ref) => tracker.isKept(ref))),
      lostAt: inOrder(new Set(lostAt)),
      isLeft: loose.some(({ doubt, threw }) => !doubt && !threw),
      isLeftOnThrow: loose.some(({ doubt, threw }) => !doubt && threw),
    };
  });
}

function inOrder(ops: ReadonlySet<Op>): Op[] {
  return [...ops].sort((a, b) => a.first - b.first);
}

/** The value's type, or the call that gives it if the type says nothing. */
export function kindOf(project: Project, { op, origin }: Value): Named {
  if (op.kind !== "call") return { name: `an element of ${sourceOfLoop(op.node)}` };
  const keys = origin.slots[0]?.keys.filter((key) => !key.startsWith("<")) ?? [];
  const type = keys.reduce<ts.Type | undefined>((outer, key) => {
    const property = outer && project.lineages.propertyOf(outer, key);
    if (property) return project.types.ofSymbol(property).getNonNullableType();
    return outer && isElement(key) ? outer.getNumberIndexType() : undefined;
  }, project.resultType(op));
  const named = type && nameOfType(project, project.types.awaited(type));
  if (named) return named;
  const { name, from, isType } = ownerOfCall(project, op.node);
  return { name: `the result of ${name}${isType ? `.${op.name ?? "?"}` : ""}()`, from };
}

function sourceOfLoop(node: ts.Node): string {
  return describe(ts.isForOfStatement(node) ? node.expression : node);
}
