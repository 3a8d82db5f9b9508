// Which calls and awaits are ways out of a routine.
import ts from "typescript";
import { idOf } from "../base/collections.js";
import { flag } from "../base/flags.js";
import { Solver } from "../base/solver.js";
import type { Callee } from "../frontend/calls/callees.js";
import { isCollection, timingOf } from "../frontend/calls/timing.js";
import { nameOfCall, namesOf } from "../frontend/outline/file-names.js";
import { type FunctionNode, hasBody, isAsync, isGenerator } from "../frontend/syntax/nodes.js";
import { hasOwn } from "../frontend/syntax/tree.js";
import { Exits } from "../ir/exits.js";
import { type CallNode, type CallOp, type Op, suspends } from "../ir/graph.js";
import { guesses } from "../specs/guesses/index.js";
import { keyOfLiterals, type Literals, literalsGiven, outcomeOf } from "./literals.js";
import type { Project } from "./project.js";
import { Rejections } from "./rejections.js";
import { asksIfReleased, onlyChecksSetUp, repeatsTheTypes, settlesPromise } from "./throw-syntax.js";

/** A call of a function, with the parameters that it sets to literals. */
interface Run {
  readonly routine: FunctionNode;
  readonly literals?: Literals;
}

const callsUnseen = flag(({ throwing }: Project, { body }: FunctionNode) =>
  hasOwn(body, (node) => ts.isCallExpression(node) && throwing.mightThrow(node)),
);

export class Throwing {
  /** Awaits, and calls that are seen to throw. These are the ways out for a leak. */
  readonly seen = new Exits(
    (op) => this.#isSeenToThrow(op),
    new Exits((op) => op.kind === "call" && (this.mightThrow(op.node) || this.#isSystemCall(op.node))),
  );
  readonly every = new Exits((op) => op.kind === "call" || awaitsOutcome(op));
  /** An exception that nothing catches leads only to the ends of scopes, with the locks that were held before. */
  readonly forLocks = new Exits((op) => (op.context.caught ? this.seen : this.every).throws(op));
  /** Inside a `try`, also the calls that may throw for all that can be seen. */
  readonly plausible = new Exits(
    (op) =>
      op.context.guarded && (this.#isSeenToThrow(op) || (op.kind === "call" && this.mightThrow(op.node))),
  );

  readonly #bodies = new Solver<Run, boolean>({
    keyOf: ({ routine, literals }) => (literals ? `${idOf(routine)} ${keyOfLiterals(literals)}` : routine),
    initial: false,
    compute: (run) => this.#bodyThrows(run),
    isSame: (a, b) => a === b,
  });

  readonly #rejections: Rejections;

  constructor(private readonly project: Project) {
    this.#rejections = new Rejections(project);
  }

  /** How a call that never returns ends. */
  ending(call: CallNode, name: string | undefined, awaited: boolean): "throw" | "halt" | undefined {
    if (!this.project.names.mayNeverReturn(name) || !ts.isCallExpression(call)) return undefined;
    const callee = this.project.callees.of(call);
    const { contract, body } = callee;
    if (contract.model.exits) return "halt";

    const last = body && ts.isBlock(body.body) ? body.body.statements.at(-1) : undefined;
    if (this.neverReturns(callee, awaited)) return last && this.#exits(last) ? "halt" : "throw";
    // A method that only throws is there to be overridden.
    if (!body || ts.isClassElement(body) || isGenerator(body) || (isAsync(body) && !awaited))
      return undefined;
    return last && ts.isThrowStatement(last) && !hasOwn(body.body, ts.isReturnStatement)
      ? "throw"
      : undefined;
  }

  /** Whether a function is seen to throw, whatever its arguments. */
  bodyThrows(routine: FunctionNode): boolean {
    return this.#bodies.get({ routine });
  }

  /** Whether a callee is declared to give `never`. */
  neverReturns({ overloads }: Callee, awaited: boolean): boolean {
    const isNever = (signature?: ts.Signature): boolean => {
      const returned = signature?.getReturnType();
      const type = awaited && returned ? this.project.types.awaited(returned) : returned;
      return ((type?.flags ?? 0) & ts.TypeFlags.Never) !== 0;
    };
    return overloads.askSignature(isNever);
  }

  #exits(statement: ts.Statement): boolean {
    const call =
      (ts.isExpressionStatement(statement) || ts.isReturnStatement(statement)) && statement.expression;
    return Boolean(call && ts.isCallExpression(call) && this.project.callees.of(call).contract.model.exits);
  }

  #isSeenToThrow(op: Op): boolean {
    if (op.kind === "call")
      return op.awaited
        ? this.mayReject(op.node)
        : this.#callThrows(op.node, op.name) || this.#callbackThrows(op);
    return ts.isAwaitExpression(op.node) && op.kind === "await" ? this.mayReject(op.node) : awaitsOutcome(op);
  }

  #callbackThrows(op: CallOp): boolean {
    return op.args.some((slot, index) => {
      const callback = slot?.variable.closure;
      if (!callback || !hasBody(callback) || isAsync(callback)) return false;
      const { throws, calls } = namesOf(callback);
      if (!throws && !calls.some(({ name }) => this.project.names.mayThrow(name))) return false;
      const callee = this.project.callees.of(op.node);
      const timing = this.project.returnsPromise(callee) ? undefined : timingOf(op, callee, index);
      return (timing === "now" || timing === "each") && this.#bodies.get({ routine: callback });
    });
  }

  #callThrows(call: CallNode, name: string | undefined): boolean {
    if (!this.project.names.mayThrow(name) || guesses("assertion", name) || guesses("release-name", name))
      return false;
    const callee = this.project.callees.of(call);
    const { body, contract, receiver } = callee;
    if (contract.model.throws !== undefined) return contract.model.throws;
    // A described method throws when it is misused, which is reported as that.
    if (!body || isAsync(body) || isGenerator(body) || (receiver && isDescribed(callee))) return false;
    // `assertNever(x)` is not reached.
    if (body.parameters[0]?.type?.kind === ts.SyntaxKind.NeverKeyword) return false;
    if (!this.#bodies.get({ routine: body })) return false;
    const literals = literalsGiven(call, body);
    return literals.size === 0 || this.#bodies.get({ routine: body, literals });
  }

  #bodyThrows({ routine, literals }: Run): boolean {
    if (onlyChecksSetUp(routine)) return false;
    const calls: CallNode[] = [];
    const visit = (node: ts.Node): boolean => {
      if (ts.isFunctionLike(node) || ts.isClassLike(node)) return false;
      if (ts.isThrowStatement(node)) return !repeatsTheTypes(node, routine);
      if (ts.isIfStatement(node) && asksIfReleased(node.expression)) return false;
      if (ts.isIfStatement(node) && literals && outcomeOf(node.expression, literals) === false)
        return node.elseStatement !== undefined && visit(node.elseStatement);
      if (ts.isTryStatement(node) && node.catchClause)
        return [node.catchClause, node.finallyBlock].some((part) => part && visit(part));
      if (
        (ts.isCallExpression(node) || ts.isNewExpression(node)) &&
        !guesses("own-assertion", nameOfCall(node))
      )
        calls.push(node);
      return ts.forEachChild(node, visit) ?? false;
    };
    return visit(routine.body) || calls.some((call) => this.#callThrows(call, nameOfCall(call)));
  }

  /** Whether a call may throw, for all that can be seen. */
  mightThrow(call: CallNode): boolean {
    if (guesses(ts.isNewExpression(call) ? "error-class" : "release-name", nameOfCall(call))) return false;
    if (settlesPromise(call)) return false;
    const callee = this.project.callees.of(call);
    if (isDescribed(callee) || isCollection(callee) || this.project.returnsPromise(callee)) return false;
    if (this.project.releasedBy(callee)) return false;
    const { bodies, isOpen } = this.project.callees.targetsOf(call);
    return !isOpen
      ? bodies.some((body) => callsUnseen(this.project, body))
      : !ts.isNewExpression(call) || callee.overloads.declaration !== undefined;
  }

  /** A function such as `readSync`, whose model says what it does with its arguments, and not whether it throws. */
  #isSystemCall(call: CallNode): boolean {
    const callee = this.project.callees.of(call);
    const { uses, throws, inert } = callee.contract.model;
    const isFunction = !callee.body && callee.model?.functions?.[callee.name] !== undefined;
    return (
      isFunction &&
      uses !== undefined &&
      (throws ?? inert) === undefined &&
      !this.project.returnsPromise(callee)
    );
  }

  mayReject(expression: ts.Expression): boolean {
    return this.#rejections.mayReject(expression);
  }
}

function awaitsOutcome(op: Op): boolean {
  return op.kind === "dispose" ? op.rejects : suspends(op);
}

function isDescribed({ contract }: Callee): boolean {
  return Object.keys(contract.model).length > 0;
}
