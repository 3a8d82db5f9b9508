// Which promises can reject. Every one may, except for those whose making shows that they cannot.
import ts from "typescript";
import { Solver } from "../base/solver.js";
import { type Callee, receiverExpression } from "../frontend/calls/callees.js";
import { isPromiseMethod } from "../frontend/calls/timing.js";
import { argumentsOf } from "../frontend/lower/accesses.js";
import { literalOf } from "../frontend/syntax/conditions.js";
import {
  catchClauseOf,
  constantInitializer,
  type FunctionNode,
  isAsync,
  isClosure,
  unwrap,
} from "../frontend/syntax/nodes.js";
import { hasOwn, walk } from "../frontend/syntax/tree.js";
import { declarationOfName } from "../frontend/syntax/variables.js";
import { isOpen } from "../frontend/types/type-kinds.js";
import type { CallNode } from "../ir/graph.js";
import { guesses } from "../specs/guesses/index.js";
import type { Project } from "./project.js";
import { elementsOf, givesOutcomeOfPromise, isGivenSignal, waitsOrRejects } from "./throw-syntax.js";

/** How many constants a promise is traced through. */
const MAX_NAMES = 4;

export class Rejections {
  readonly #bodies = new Solver<FunctionNode, boolean>({
    keyOf: (routine) => routine,
    initial: false,
    compute: (routine) => this.#bodyRejects(routine),
    isSame: (a, b) => a === b,
  });

  constructor(private readonly project: Project) {}

  mayReject(expression: ts.Expression, names = 0): boolean {
    const node = unwrap(expression);
    if (ts.isAwaitExpression(node)) return this.mayReject(node.expression, names);
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) return this.#callRejects(node, names);
    const value = ts.isIdentifier(node) ? constantInitializer(declarationOfName(node)?.parent) : undefined;
    return !value || names >= MAX_NAMES || this.mayReject(value, names + 1);
  }

  #callRejects(call: ts.CallExpression | ts.NewExpression, names: number): boolean {
    const { callees } = this.project;
    const callee = callees.of(call);
    const { name, body, contract } = callee;
    const { throws, defers } = contract.model;
    if (throws !== undefined) return throws || (defers !== undefined && isGivenSignal(call));
    if (isPromiseMethod(callee)) return this.#chainRejects(call, callee, names);
    if (callee.standard === "PromiseConstructor") return this.#combinationRejects(call, callee, names);
    // By convention `dispose()` swallows its errors, where `close()` reports them.
    if (!body && (guesses("quiet-dispose", name) || givesOutcomeOfPromise(name, callee.overloads)))
      return false;
    const targets = callees.targetsOf(call);
    return targets.isOpen || targets.bodies.some((each) => this.#bodies.get(each));
  }

  #chainRejects(call: CallNode, { name }: Callee, names: number): boolean {
    const handlers = argumentsOf(call).map((argument) => this.project.callees.functionOf(argument));
    const fails = (handler: FunctionNode | undefined): boolean =>
      handler !== undefined &&
      (this.project.throwing.bodyThrows(handler) || hasOwn(handler.body, waitsOrRejects));
    if (name === "catch") return handlers.length === 0 || fails(handlers[0]);
    // What another handler calls may fail, or give a promise that does.
    const isPlain = (handler: FunctionNode | undefined): boolean =>
      handler !== undefined && !fails(handler) && !hasOwn(handler.body, ts.isCallExpression);
    const isCaught = name === "then" && handlers.length > 1;
    return !handlers.every(isPlain) || (!isCaught && this.mayReject(receiverExpression(call) ?? call, names));
  }

  #combinationRejects(call: CallNode, { name }: Callee, names: number): boolean {
    const [first] = argumentsOf(call).map(unwrap);
    const gathered = (name === "race" || name === "all") && first ? elementsOf(first) : undefined;
    if (gathered) return gathered.some((element) => this.mayReject(element, names));
    if (name === "resolve") return first !== undefined && !literalOf(first);
    const onlyResolves = ts.isNewExpression(call) && first && isClosure(first) && first.parameters.length < 2;
    return name !== "allSettled" && !(onlyResolves && !this.project.throwing.bodyThrows(first));
  }

  /** A function is trusted only if it catches what it waits for, or does no more than to pass a promise on. */
  #bodyRejects(routine: FunctionNode): boolean {
    const { body } = routine;
    const [only, other] = ts.isBlock(body) ? body.statements : [body];
    const value =
      only && (ts.isReturnStatement(only) || ts.isExpressionStatement(only) ? only.expression : only);
    if (!other && value && ts.isExpression(value)) return this.mayReject(value);
    const catches = (node: ts.Node): boolean => ts.isTryStatement(node) && node.catchClause !== undefined;
    return (
      !isAsync(routine) ||
      !hasOwn(body, catches) ||
      this.project.throwing.bodyThrows(routine) ||
      this.#uncaughtIn(body).some((promise) => !ts.isExpression(promise) || this.mayReject(promise))
    );
  }

  /** What a body waits for outside its `try` blocks, and the promises that it returns, which no handler sees. */
  #uncaughtIn(body: ts.Node): ts.Node[] {
    const isCaught = (node: ts.Node): boolean =>
      ts.findAncestor(node, (inner) => (inner === body ? "quit" : catchClauseOf(inner) !== undefined)) !==
      undefined;
    const found: ts.Node[] = [];
    walk(body, (node) => {
      const waits =
        ts.isAwaitExpression(node) || (ts.isForOfStatement(node) && node.awaitModifier !== undefined);
      if (waits && !isCaught(node)) found.push(node);
      if (ts.isReturnStatement(node) && node.expression && this.#mayBePromise(node.expression))
        found.push(node.expression);
      return !ts.isFunctionLike(node);
    });
    return found;
  }

  #mayBePromise(expression: ts.Expression): boolean {
    const node = unwrap(expression);
    if (
      ts.isAwaitExpression(node) ||
      literalOf(node) ||
      ts.isArrayLiteralExpression(node) ||
      ts.isObjectLiteralExpression(node)
    )
      return false;
    const type = this.project.types.roughly(node);
    return isOpen(type) || (type.flags & ts.TypeFlags.Any) !== 0 || this.project.mayBeThenable(type);
  }
}
