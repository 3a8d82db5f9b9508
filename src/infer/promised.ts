// What the executor of a new promise resolves it with, for whoever awaits the promise to release.
import ts from "typescript";
import type { Callee } from "../frontend/calls/callees.js";
import { argumentsOf } from "../frontend/lower/accesses.js";
import { isClosure } from "../frontend/syntax/nodes.js";
import { usesOf } from "../frontend/syntax/uses.js";
import type { CallOp } from "../ir/graph.js";
import { AWAITED } from "../ir/slots.js";
import type { Project } from "./project.js";
import type { OwnedResult } from "./returns.js";

export function resolvedBy(project: Project, { standard, overloads: { call } }: Callee): OwnedResult[] {
  const [executor] = standard === "PromiseConstructor" && ts.isNewExpression(call) ? argumentsOf(call) : [];
  const graph = executor && isClosure(executor) ? project.graphOf(executor) : undefined;
  const resolve = graph?.parameter(0)?.name;
  if (!graph || resolve === undefined) return [];
  const isResolved = ({ node }: CallOp): boolean => {
    const ways = usesOf(node).filter(
      ({ kind, keys }) =>
        keys.length === 0 && (kind === "passed" || kind === "stored" || kind === "returned"),
    );
    return (
      ways.length > 0 && ways.every((use) => use.kind === "passed" && use.name === resolve && !use.isElement)
    );
  };
  const [only, other] = graph.calls.filter(isResolved).flatMap((op) => project.acquisitions.by(op));
  const isWhole = only?.slots.every(({ keys }) => keys.every((key) => key === AWAITED));
  return only && !other && isWhole && !only.isEmpty
    ? [{ paths: [[]], resource: only.resource, doubt: only.doubt === true }]
    : [];
}
