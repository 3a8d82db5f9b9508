// What becomes of the value of an expression, by syntax and with no regard to order. It is followed through variables,
// properties and the language's collections, and no further than a call, a store or a return.
import ts from "typescript";
import { isAdded } from "../../base/collections.js";
import { isElement } from "../../ir/place.js";
import { argumentsOf } from "../lower/accesses.js";
import { nameOfCall } from "../outline/file-names.js";
import { CHAINS, isPlainlyBuiltIn } from "../outline/keys.js";
import {
  hasModifier,
  isAccess,
  isAssignment,
  isAwait,
  isClosure,
  isDiscarded,
  isUsingDeclaration,
  lastNameOf,
  routineOf,
  spellingOf,
  unwrap,
  withWrappers,
} from "./nodes.js";
import { declarationOfName, referencesOf } from "./variables.js";

export type Use = {
  /** The properties that lead from the value to what is used. The elements of collections add none. */
  readonly keys: readonly string[];
  /** What is used is an element of a collection, or is in one. */
  readonly isElement: boolean;
  /** The expression that stands for what is used. */
  readonly node: ts.Node;
} & (
  | { readonly kind: "method"; readonly call: ts.CallExpression; readonly name: string }
  | { readonly kind: "called"; readonly call: ts.CallExpression }
  /** `name` is that of the function that gets it. */
  | {
      readonly kind: "passed";
      readonly call: ts.CallExpression | ts.NewExpression;
      readonly name?: string;
      readonly index: number;
    }
  /** It is put into a field, or into a variable of a function further out. */
  | { readonly kind: "stored"; readonly target: ts.Node }
  | { readonly kind: "written"; readonly write: ts.BinaryExpression }
  | { readonly kind: "returned" | "disposed" | "read" }
);

type Way = Pick<Use, "keys" | "isElement">;

const GIVES_ELEMENTS = new Set(
  "values entries get at pop shift splice slice filter find reverse toReversed concat flat catch finally".split(
    " ",
  ),
);
const VISITS_ELEMENTS = new Set(["forEach", "map", "flatMap", "then"]);
const GATHERS = new Set(["values", "entries", "from", "all", "allSettled", "resolve"]);
/** Values that refer to themselves have no end of paths. */
const MAX_KEYS = 4;
const MAX_BINDINGS = 200;

export function usesOf(expression: ts.Node): Use[] {
  const search = new Search();
  search.follow(expression, { keys: [], isElement: false });
  return search.uses;
}

/** The same for what a parameter or a variable holds. */
export function usesOfBinding(name: ts.BindingName): Use[] {
  const search = new Search();
  search.bind(name, { keys: [], isElement: false });
  return search.uses;
}

class Search {
  readonly uses: Use[] = [];
  readonly #bound = new Set<string>();

  follow(start: ts.Node, way: Way): void {
    const node = withWrappers(start);
    const { parent } = node;
    const here = { ...way, node };
    if (isAccess(parent) && parent.expression === node) return this.#member(parent, way);
    if (ts.isCallExpression(parent) && parent.expression === node)
      return this.#add({ ...here, kind: "called", call: parent });
    if (ts.isCallExpression(parent) || (ts.isNewExpression(parent) && parent.expression !== node))
      return this.#argument(parent, node, way);
    if (isAssignment(parent))
      return parent.left === node
        ? this.#add({ ...here, kind: "written", write: parent })
        : this.#assigned(parent, node, way);
    if (ts.isVariableDeclaration(parent)) {
      if (isUsingDeclaration(parent)) this.#add({ ...here, kind: "disposed" });
      if (hasModifier(parent, ts.ModifierFlags.Export)) this.#add({ ...here, kind: "returned" });
      return this.bind(parent.name, way);
    }
    if (ts.isPropertyDeclaration(parent)) return this.#add({ ...here, kind: "stored", target: parent });
    if (ts.isForOfStatement(parent)) {
      const [element] = ts.isVariableDeclarationList(parent.initializer)
        ? parent.initializer.declarations
        : [];
      if (isUsingDeclaration(element)) this.#add({ ...here, kind: "disposed" });
      return element && this.bind(element.name, { ...way, isElement: true });
    }
    if (isAwait(parent) || isChosenBy(parent, node)) return this.follow(parent, way);
    if (
      ts.isPropertyAssignment(parent) ||
      ts.isShorthandPropertyAssignment(parent) ||
      ts.isSpreadAssignment(parent)
    )
      return this.follow(parent.parent, { ...way, isElement: true });
    if (ts.isArrayLiteralExpression(parent) || ts.isSpreadElement(parent))
      return this.follow(parent, { ...way, isElement: true });
    this.#add({ ...here, kind: leavesBy(parent) ? "returned" : "read" });
  }

  bind(name: ts.BindingName, way: Way): void {
    if (this.#bound.size > MAX_BINDINGS || !isAdded(this.#bound, `${name.pos} ${way.keys[0] ?? ""}`)) return;
    if (ts.isIdentifier(name)) return referencesOf(name).forEach((reference) => this.follow(reference, way));
    for (const element of name.elements) {
      if (!ts.isBindingElement(element)) continue;
      const key =
        ts.isObjectBindingPattern(name) && !element.dotDotDotToken
          ? spellingOf(element.propertyName ?? element.name)
          : undefined;
      this.bind(element.name, below(way, key));
    }
  }

  #add(use: Use): void {
    this.uses.push(use);
  }

  #member(access: ts.PropertyAccessExpression | ts.ElementAccessExpression, way: Way): void {
    const name = lastNameOf(access);
    const { parent: call } = withWrappers(access);
    if (name === undefined || !ts.isCallExpression(call) || unwrap(call.expression) !== access)
      return way.keys.length < MAX_KEYS ? this.follow(access, below(way, name)) : undefined;
    this.#add({ ...way, node: access.expression, kind: "method", call, name });
    if (isSelf(access.expression)) return;
    const elements = { ...way, isElement: way.isElement || !CHAINS.includes(name) };
    if (GIVES_ELEMENTS.has(name)) this.follow(call, elements);
    const [visitor] = VISITS_ELEMENTS.has(name) ? call.arguments.map(unwrap) : [];
    if (!visitor) return;
    if (!isClosure(visitor))
      this.#add({
        ...elements,
        node: access.expression,
        kind: "passed",
        call,
        name: lastNameOf(visitor),
        index: -1,
      });
    else if (visitor.parameters[0]) this.bind(visitor.parameters[0].name, elements);
  }

  #argument(call: ts.CallExpression | ts.NewExpression, node: ts.Node, way: Way): void {
    const name = nameOfCall(call);
    if (GATHERS.has(name ?? "") && isPlainlyBuiltIn(call.expression))
      return this.follow(call, { ...way, isElement: true });
    this.#add({
      ...way,
      node,
      kind: "passed",
      call,
      name,
      index: argumentsOf(call).indexOf(node as ts.Expression),
    });
  }

  #assigned(assignment: ts.BinaryExpression, node: ts.Node, way: Way): void {
    const target = unwrap(assignment.left);
    const variable = ts.isIdentifier(target) ? declarationOfName(target) : undefined;
    if (!variable || routineOf(variable) !== routineOf(target))
      this.#add({ ...way, node, kind: "stored", target });
    if (variable) this.bind(variable, way);
    if (!isDiscarded(assignment)) this.follow(assignment, way);
  }
}

export function isSelf({ kind }: ts.Node): boolean {
  return kind === ts.SyntaxKind.ThisKeyword || kind === ts.SyntaxKind.SuperKeyword;
}

function below({ keys, isElement: isInside }: Way, key: string | undefined): Way {
  return key === undefined || isElement(key)
    ? { keys, isElement: true }
    : { keys: [...keys, key], isElement: isInside };
}

/** An operand of `??` or `||`, the right of `&&`, or a branch of `?:`. */
export function isChosenBy(parent: ts.Node, node: ts.Node): boolean {
  if (ts.isConditionalExpression(parent)) return parent.condition !== node;
  if (!ts.isBinaryExpression(parent)) return false;
  const { kind } = parent.operatorToken;
  return (
    kind === ts.SyntaxKind.QuestionQuestionToken ||
    kind === ts.SyntaxKind.BarBarToken ||
    (kind === ts.SyntaxKind.AmpersandAmpersandToken && parent.right === node)
  );
}

function leavesBy(parent: ts.Node): boolean {
  return (
    ts.isReturnStatement(parent) ||
    ts.isArrowFunction(parent) ||
    ts.isYieldExpression(parent) ||
    ts.isJsxExpression(parent) ||
    ts.isExportAssignment(parent) ||
    ts.isExportSpecifier(parent) ||
    ts.isParameter(parent)
  );
}
