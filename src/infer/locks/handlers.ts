// What stands between a back-off error and the function that retries.
import ts from "typescript";
import { isPromiseMethod } from "../../frontend/calls/timing.js";
import { catchClauseOf, hasBody, isClosure, unwrap, withWrappers } from "../../frontend/syntax/nodes.js";
import { findOwn } from "../../frontend/syntax/tree.js";
import type { CallNode, CallOp } from "../../ir/graph.js";
import type { Project } from "../project.js";
import { callAround } from "./guards.js";
import type { Timeline } from "./timeline.js";

/** Whether a function retries for this call. With a context that has none, catching the error is the caller's job. */
export function isRetried({ callees }: Project, call: CallNode): boolean {
  const type = callees.receiverTypeOf(callees.of(call));
  if (type?.getProperties().some(({ name }) => callees.property(type, name).model.retries)) return true;
  const isRetriedCallback = (node: ts.Node): boolean => {
    const around = hasBody(node) ? callAround(node) : undefined;
    return around !== undefined && callees.of(around.call).contract.model.retries !== undefined;
  };
  return ts.findAncestor(call, isRetriedCallback) !== undefined;
}

/** The handler in a call's own routine that its error gets no further than. */
export function swallowerOf(project: Project, timeline: Timeline, op: CallOp): ts.Node | undefined {
  const { at, chained } = timeline.waitingFor(op);
  for (const link of [...chained, ...(at ? [at] : [])]) {
    const handler = link.kind === "call" ? swallowerAt(project, link.node) : undefined;
    if (handler) return handler;
  }
  const thrower = project.returnsPromise(project.callees.of(op.node)) ? at : op;
  for (let inner = thrower?.node; inner && inner !== timeline.graph.routine; inner = inner.parent) {
    const clause = catchClauseOf(inner);
    if (clause && !mayThrow(project, clause.block)) return clause.getFirstToken();
  }
  return undefined;
}

/** For `Promise.allSettled`, and for `catch` or `then` with a handler that does not throw: what to point at. */
function swallowerAt(project: Project, call: CallNode): ts.Node | undefined {
  const callee = project.callees.of(call);
  if (!ts.isCallExpression(call)) return undefined;
  if (callee.standard === "PromiseConstructor" && callee.name === "allSettled") return call.expression;
  const argument = isPromiseMethod(callee)
    ? call.arguments[["catch", "then"].indexOf(callee.name)]
    : undefined;
  const handler = argument && project.callees.functionOf(argument);
  if (!argument || !handler || mayThrow(project, handler.body)) return undefined;
  return isClosure(unwrap(argument)) ? withWrappers(handler) : argument;
}

/** Whether a handler has a `throw`, a `Promise.reject`, or a call that is given the error and is seen to throw. */
function mayThrow({ callees, throwing }: Project, handler: ts.Node): boolean {
  const throws = (body: ts.Node): boolean => findOwn(body, ts.isThrowStatement).length > 0;
  const passesOn = (call: ts.CallExpression): boolean => {
    const callee = callees.of(call);
    const { standard, name, body } = callee;
    if (standard === "PromiseConstructor") return name === "reject";
    return (
      throwing.neverReturns(callee, false) ||
      (body !== undefined && call.arguments.length > 0 && throws(body.body))
    );
  };
  return throws(handler) || findOwn(handler, ts.isCallExpression).some(passesOn);
}
