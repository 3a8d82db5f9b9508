// Whether a query asks a pool for a connection, and which pool. It does not if it is given a transaction. Where that
// is an optional parameter, the callers decide. Where it is anything else, the query is taken to have one.
import ts from "typescript";
import type { CallNode } from "../../ir/graph.js";
import type { AcquireModel } from "../../specs/model.js";
import { declaredValueOf } from "../calls/arguments.js";
import { calleeExpression, type Callees, receiverExpression } from "../calls/callees.js";
import { givenFor, optionalArgumentIn } from "../calls/optional-arguments.js";
import { argumentsOf } from "../lower/accesses.js";
import { nameOfCall, namesOf } from "../outline/file-names.js";
import { isAccess, isAssignment, parametersOf, unwrap, withWrappers } from "../syntax/nodes.js";
import { declarationOfName, referencesOf } from "../syntax/variables.js";
import type { Lineages } from "../types/lineage.js";
import type { Asking, Contract } from "./contract.js";

const MAX_LINKS = 32;

/** `undefined` if the call is not sure to take the lock, even when its optional arguments are left out. */
export function askingAt(
  callees: Callees,
  lineages: Lineages,
  call: CallNode,
  contract: Contract,
  { chained, unless = [], unlessGiven, sole }: AcquireModel,
): Asking | undefined {
  const chain = chained ? new Chain(callees, lineages, unless, sole !== undefined) : undefined;
  const pool = chain?.poolOf(call);
  if (chain && !pool) return undefined;
  const optional = (chain?.transactions ?? []).map((node) => node && optionalArgumentIn(callees, node));
  const given =
    unlessGiven === undefined ? "nothing" : givenFor(callees, call, contract.subject(unlessGiven));
  if (given !== "nothing") optional.push(given);
  return optional.every((each) => each !== undefined) ? { pool, unlessGiven: optional } : undefined;
}

/** `db("users").where(…).first()`, read from its end. */
class Chain {
  /** What the query would run on in place of the pool. `undefined` stands for something that cannot be seen. */
  readonly transactions: (ts.Node | undefined)[] = [];

  constructor(
    private readonly callees: Callees,
    private readonly lineages: Lineages,
    private readonly redirecting: readonly string[],
    /** What a framework injects belongs to a pool, and never to a transaction. */
    private readonly startsAtInjected: boolean,
  ) {}

  poolOf(call: CallNode): ts.Expression | undefined {
    this.#noteLaterUses(call);
    let node: ts.Expression | undefined = call;
    for (let left = MAX_LINKS; node && left > 0; left--) {
      const fallback = this.#fallbackOf(node);
      if (!fallback && node !== call && (this.#is("lock", node) || this.#isInjected(node))) return node;
      // A connection has its own queries.
      if (!fallback && node !== call && this.#is("resource", node)) return undefined;
      node = fallback ?? this.#linkBefore(node);
    }
    return undefined;
  }

  #is(key: "lock" | "resource", node: ts.Expression): boolean {
    return this.lineages.of(this.callees.types.roughly(node)).descriptions.some(({ value }) => value[key]);
  }

  /** A constructor's parameter with a decorator. A second argument of that may name another pool. */
  #isInjected(node: ts.Expression): boolean {
    const field =
      this.startsAtInjected && isAccess(node)
        ? this.callees.types.symbolOf(node)?.valueDeclaration
        : undefined;
    const [decorator] = (field && ts.isParameter(field) && ts.getDecorators(field)) || [];
    const call = decorator?.expression;
    return (
      call !== undefined &&
      ts.isCallExpression(call) &&
      call.arguments.length === 1 &&
      ts.isIdentifier(call.arguments[0] ?? call)
    );
  }

  #linkBefore(node: ts.Expression): ts.Expression | undefined {
    if (ts.isCallExpression(node) || ts.isTaggedTemplateExpression(node)) {
      this.#noteArguments(node);
      return calleeExpression(node);
    }
    const value = declaredValueOf(this.callees, node);
    if (value === node) return isAccess(node) ? unwrap(node.expression) : undefined;
    // The `this` of another object's field is not ours.
    if (isAccess(node) && node.expression.kind !== ts.SyntaxKind.ThisKeyword) return undefined;
    this.#noteLaterUses(value);
    return value;
  }

  #noteArguments(call: CallNode): void {
    const given = argumentsOf(call).map(unwrap);
    if (this.redirecting.includes(nameOfCall(call) ?? "")) this.transactions.push(given[0]);
    else if (given.length > 0)
      this.transactions.push(
        ...given.filter((each) => (ts.isIdentifier(each) || isAccess(each)) && this.#is("resource", each)),
      );
  }

  /** A query that is kept may yet be given a transaction, as in `if (trx) query.transacting(trx)`. */
  #noteLaterUses(query: ts.Expression): void {
    const holder = withWrappers(query).parent;
    const isKept =
      ts.isVariableDeclaration(holder) || ts.isPropertyDeclaration(holder) || isAssignment(holder);
    if (!isKept || this.redirecting.length === 0) return;
    if (!ts.isVariableDeclaration(holder) || !ts.isIdentifier(holder.name))
      return void this.transactions.push(undefined);
    for (const reference of referencesOf(holder.name).filter((each) => each !== holder.name)) {
      let use = withWrappers(reference);
      while (isAccess(use.parent) && ts.isCallExpression(use.parent.parent)) {
        this.#noteArguments(use.parent.parent);
        use = withWrappers(use.parent.parent);
      }
      const { parent } = use;
      if (!ts.isExpressionStatement(parent) && !ts.isAwaitExpression(parent) && !ts.isReturnStatement(parent))
        this.transactions.push(undefined);
    }
  }

  /** `db`, for `trx ?? db`, for a constant with that value, and for `this.on(trx)` if it returns that. */
  #fallbackOf(node: ts.Expression): ts.Expression | undefined {
    const choice = choiceIn(declaredValueOf(this.callees, node)) ?? this.#choiceOfHelper(node);
    if (choice) this.transactions.push(...choice.preferred);
    return choice && unwrap(choice.fallback);
  }

  #choiceOfHelper(call: ts.Expression): Choice | undefined {
    if (!ts.isCallExpression(call)) return undefined;
    const isOurs =
      (receiverExpression(call)?.kind ?? ts.SyntaxKind.ThisKeyword) === ts.SyntaxKind.ThisKeyword;
    const body = isOurs ? this.callees.functionOf(call.expression) : undefined;
    const [result, other] = body ? namesOf(body).returned : [];
    const choice = result && !other ? choiceIn(unwrap(result)) : undefined;
    if (!body || !choice) return undefined;
    const index = parametersOf(body).findIndex(({ name }) =>
      choice.preferred.every((each) => ts.isIdentifier(each) && declarationOfName(each) === name),
    );
    return index < 0 ? undefined : { ...choice, preferred: call.arguments.slice(index, index + 1) };
  }
}

interface Choice {
  readonly preferred: readonly ts.Expression[];
  readonly fallback: ts.Expression;
}

function choiceIn(node: ts.Expression): Choice | undefined {
  const { QuestionQuestionToken, BarBarToken, ExclamationToken } = ts.SyntaxKind;
  if (ts.isBinaryExpression(node) && [QuestionQuestionToken, BarBarToken].includes(node.operatorToken.kind))
    return { preferred: [unwrap(node.left)], fallback: node.right };
  if (!ts.isConditionalExpression(node)) return undefined;
  const test = unwrap(node.condition);
  return ts.isPrefixUnaryExpression(test) && test.operator === ExclamationToken
    ? { preferred: [unwrap(test.operand)], fallback: node.whenTrue }
    : { preferred: [test], fallback: node.whenFalse };
}
