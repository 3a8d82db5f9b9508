// Finds a value, or something that needs it, leaving the scope that releases it.
import ts from "typescript";
import { code, type Cure, type Finding, spanOf } from "../../base/finding.js";
import type { Trace } from "../../engine/follow.js";
import type { Escape } from "../../engine/origin.js";
import type { Tracker } from "../../engine/tracker.js";
import { argumentsOf } from "../../frontend/lower/accesses.js";
import type { RoutineGraph } from "../../frontend/lower/routine-graph.js";
import { describe, isAsync, isClosure, parametersOf, unwrap } from "../../frontend/syntax/nodes.js";
import type { Project } from "../../infer/project.js";
import type { CallOp } from "../../ir/graph.js";
import { AWAITED } from "../../ir/slots.js";
import { type RefKind, RESULT } from "../../specs/effect.js";
import { agentOf, nameOfSlot, nameOfValue } from "./wording.js";

export function escapeFindings({ tracker }: Trace): Finding[] {
  return [...tracker.escapes].map(([by, escape]): Finding => {
    const { ref, release } = escape;
    const isReturned = ref.slot.variable.kind === "result";
    const isInside = isReturned && ref.slot.depth > 0;
    const name =
      release.kind === "dispose" && tracker.origin.status !== "owned"
        ? code(nameOfSlot(release.from))
        : nameOfValue(tracker).replace(/^The/, "the");
    return {
      kind: kindOf(escape),
      span: spanOf(by.node),
      label: isReturned ? "returned here" : "escapes here",
      data: {
        name: ref.kind === "value" && !isInside ? "it" : name,
        what: whatEscapes(ref.kind, isInside, name),
        how: agentOf(release, tracker),
        async: isAsync(tracker.graph.routine) ? "" : ", in an `async` function",
      },
      related: [
        {
          span: spanOf(release.node),
          label: release.kind === "dispose" ? "released when this goes out of scope" : "released here",
        },
      ],
      cures: curesFor(tracker, by.node, escape),
    };
  });
}

function kindOf({ ref: { kind, slot } }: Escape): string {
  const place = slot.variable.kind;
  if (kind !== "promise") return place === "result" ? "returned" : "stored";
  return place === "result" ? "promiseReturned" : place === "local" ? "awaitedTooLate" : "promiseLeftRunning";
}

function whatEscapes(kind: RefKind, isInside: boolean, name: string): string {
  if (kind === "borrow") return `Something borrowed from ${name}`;
  if (kind !== "value") return `A function that needs ${name}`;
  return isInside ? `An object that holds ${name}` : name.replace(/^the/, "The");
}

function curesFor({ project, graph }: Tracker, node: ts.Node, { ref, release }: Escape): Cure[] {
  const value = ts.isReturnStatement(node) ? node.expression : undefined;
  if (ref.kind === "promise")
    return value && isAsync(graph.routine) && ref.slot === graph.result.slot ? [awaitCure(value)] : [];
  if (ref.kind !== "value" || release.kind !== "dispose") return [];
  const mentions: ts.Identifier[] = [];
  const visit = (inner: ts.Node): void => {
    if (ts.isIdentifier(inner) && inner.text === release.from.variable.name) mentions.push(inner);
    else if (ts.isPropertyAssignment(inner)) visit(inner.initializer);
    else if (!ts.isPropertyAccessExpression(inner)) ts.forEachChild(inner, visit);
  };
  visit(node);
  const [only] = mentions;
  if (
    !only ||
    mentions.length > 1 ||
    !project.callees.property(project.types.of(only), "move").model.consumes
  )
    return [];
  const text = ts.isShorthandPropertyAssignment(only.parent) ? `: ${only.text}.move()` : ".move()";
  return [{ kind: "moveIt", edits: [{ start: only.end, end: only.end, text }] }];
}

export function awaitCure(value: ts.Expression): Cure {
  const isSimple = ts.isLeftHandSideExpression(value);
  const start = { start: value.getStart(), end: value.getStart(), text: isSimple ? "await " : "await (" };
  return {
    kind: "awaitIt",
    edits: isSimple ? [start] : [start, { start: value.end, end: value.end, text: ")" }],
  };
}

/** The arguments of a callback that are only lent to it, such as the guard of `withLock`. */
export function lentEscapes(project: Project, graph: RoutineGraph): Finding[] {
  return graph.calls.flatMap((op) => {
    if (!project.names.mayLend(op.name)) return [];
    const { contract } = project.callees.of(op.node);
    return argumentsOf(op.node).flatMap((argument, index) => {
      const callback = unwrap(argument);
      return isClosure(callback) && contract.names("lends", index, op.args.length)
        ? escapesFrom(project, op, callback)
        : [];
    });
  });
}

function escapesFrom(
  project: Project,
  op: CallOp,
  routine: ts.ArrowFunction | ts.FunctionExpression,
): Finding[] {
  const takesResult = project.callees.of(op.node).contract.model.takesResultOf !== undefined;
  return parametersOf(routine).flatMap((root) => {
    const type = project.types.of(root);
    if (!project.isObject(type)) return [];
    const resource = project.resources.of(type) ?? project.plain;
    const name = code(describe(root.name));
    return project.effects
      .of({ routine, root, keys: [], resource })
      .outputs.flatMap(({ index, keys, kind, maybe, node }) => {
        const isReturned = index === RESULT;
        // A transaction is put into a request's context, for the code that runs meanwhile.
        if (isReturned ? takesResult : resource.terms.commit) return [];
        // The lender waits for the promise that the callback returns.
        if (!node || kind === "promise" || kind === "settles" || (maybe === true && !isReturned)) return [];
        const what = whatEscapes(kind, isReturned && keys.some((key) => key !== AWAITED), name);
        return {
          kind: "lent",
          span: spanOf(node),
          label: isReturned ? "returned here" : "escapes here",
          data: { name, what, lender: code(describe(op.node)) },
          related: [{ span: spanOf(root), label: "lent here" }],
        };
      });
  });
}
