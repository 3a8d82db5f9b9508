// Traces an expression back to where its value comes from, through variables that never change, destructuring
// and literals. It resolves names, and asks for no types.
import ts from "typescript";
import { fileNames } from "../../frontend/outline/file-names.js";
import { computedSpelling, isAccess, routineOf, spellingOf, unwrap } from "../../frontend/syntax/nodes.js";
import type { Project } from "../../infer/project.js";
import { ANY_ELEMENT, isElement, Place } from "../../ir/place.js";

/** As the last key: the value, and all that the literals which built it put inside. */
export const DEEP = "**";

/** The read of one property. */
export interface Step {
  readonly key: string;
  /** Where the code reads it, and from what. A step that a contract or a helper adds has neither. */
  readonly read?: ts.Node;
  readonly owner?: ts.Node;
}

/** Its root is an expression that is not traced further, a parameter, or a pattern. */
export type SourcePlace = Place<ts.Node, Step>;

/** A question that is still being traced back: what a node's value has after some steps. */
interface Trace {
  readonly root: ts.Node;
  readonly steps: readonly Step[];
}

/** Aliases of conditionals of aliases multiply, so one question visits only so many nodes. */
const MAX_VISITS = 500;

/** What the value of an expression or a pattern may be, after `steps`. */
export function placesOf(project: Project, start: ts.Node, steps: readonly Step[] = []): SourcePlace[] {
  const places: SourcePlace[] = [];
  const pending: Trace[] = [{ root: start, steps }];
  for (const { root, steps } of pending) {
    const trace = { root: ts.isExpression(root) ? unwrap(root) : root, steps };
    const earlier = pending.length < MAX_VISITS ? back(project, trace) : undefined;
    if (earlier) pending.push(...earlier.slice(0, MAX_VISITS));
    else places.push(placeAt(trace.root).descend(steps.filter(({ key }) => key !== DEEP)));
  }
  return places;
}

function placeAt(root: ts.Node): SourcePlace {
  return new Place<ts.Node, Step>(root, undefined, { key: "" });
}

export function stepsOf(keys: readonly string[]): Step[] {
  return keys.map((key) => ({ key }));
}

export function stepOf(read: ts.PropertyAccessExpression | ts.ElementAccessExpression): Step {
  const key = ts.isPropertyAccessExpression(read)
    ? read.name.text
    : computedSpelling(read.argumentExpression);
  return { key: key ?? ANY_ELEMENT, read, owner: unwrap(read.expression) };
}

/** The same value one move earlier, or `undefined` if it starts here. */
function back(project: Project, { root, steps }: Trace): Trace[] | undefined {
  const from = (...nodes: ts.Node[]): Trace[] => nodes.map((node) => ({ root: node, steps }));
  if (isAccess(root)) return [{ root: root.expression, steps: [stepOf(root), ...steps] }];
  if (ts.isAwaitExpression(root)) return from(root.expression);
  if (ts.isConditionalExpression(root)) return from(root.whenTrue, root.whenFalse);
  if (ts.isBinaryExpression(root)) {
    const operands = resultsOf(root);
    return operands && from(...operands);
  }
  if (ts.isObjectLiteralExpression(root) || ts.isArrayLiteralExpression(root)) return inLiteral(root, steps);
  if (ts.isObjectBindingPattern(root) || ts.isArrayBindingPattern(root)) return boundBy(root.parent, steps);
  if (!ts.isIdentifier(root)) return undefined;
  const declaration = ts.isShorthandPropertyAssignment(root.parent)
    ? project.checker.getShorthandAssignmentValueSymbol(root.parent)?.valueDeclaration
    : project.types.symbolOf(root)?.valueDeclaration;
  return declaration && !isReassigned(declaration) ? boundBy(declaration, steps) : undefined;
}

function resultsOf({ left, operatorToken, right }: ts.BinaryExpression): ts.Expression[] | undefined {
  switch (operatorToken.kind) {
    case ts.SyntaxKind.QuestionQuestionToken:
    case ts.SyntaxKind.BarBarToken:
      return [left, right];
    case ts.SyntaxKind.AmpersandAmpersandToken:
    case ts.SyntaxKind.CommaToken:
    case ts.SyntaxKind.EqualsToken:
      return [right];
    default:
      return undefined;
  }
}

function boundBy(declaration: ts.Node, steps: readonly Step[]): Trace[] | undefined {
  if (ts.isParameter(declaration)) return [{ root: declaration, steps }];
  if (ts.isBindingElement(declaration)) {
    if (declaration.dotDotDotToken) return undefined;
    const owner = declaration.parent;
    const key = ts.isArrayBindingPattern(owner)
      ? String(owner.elements.indexOf(declaration))
      : (spellingOf(declaration.propertyName ?? declaration.name) ?? ANY_ELEMENT);
    return [
      {
        root: owner,
        steps: [
          { key, read: ts.isIdentifier(declaration.name) ? declaration.name : declaration, owner },
          ...steps,
        ],
      },
    ];
  }
  if (!ts.isVariableDeclaration(declaration)) return undefined;
  if (declaration.initializer) return [{ root: declaration.initializer, steps }];
  const loop = declaration.parent.parent;
  return ts.isForOfStatement(loop)
    ? [{ root: loop.expression, steps: [{ key: ANY_ELEMENT }, ...steps] }]
    : undefined;
}

function isReassigned(declaration: ts.Declaration): boolean {
  if (ts.isSourceFile(declaration) || ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const) return false;
  const name = spellingOf((declaration as ts.NamedDeclaration).name) ?? "";
  const home = routineOf(declaration);
  const assigners = fileNames(declaration.getSourceFile()).assigned.get(name) ?? [];
  return assigners.some(({ pos, end }) => pos >= home.pos && end <= home.end);
}

function inLiteral(
  literal: ts.ObjectLiteralExpression | ts.ArrayLiteralExpression,
  steps: readonly Step[],
): Trace[] {
  const key = steps[0]?.key;
  if (key === undefined) return [];
  const inner = key === DEEP ? steps : steps.slice(1);
  if (ts.isArrayLiteralExpression(literal)) {
    const isAny = key === DEEP || key === ANY_ELEMENT;
    const { elements } = literal;
    if (!isAny && (!isElement(key) || elements.some(ts.isSpreadElement))) return [];
    return elements.flatMap((element, index): Trace[] => {
      if (!ts.isSpreadElement(element))
        return isAny || key === String(index) ? [{ root: element, steps: inner }] : [];
      // A spread under a deep copy is a copy by itself, and is reported as that.
      return key === DEEP ? [] : [{ root: element.expression, steps }];
    });
  }
  return literal.properties.flatMap((property): Trace[] => {
    if (key !== DEEP && spellingOf(property.name) !== key) return [];
    if (ts.isPropertyAssignment(property)) return [{ root: property.initializer, steps: inner }];
    return ts.isShorthandPropertyAssignment(property) ? [{ root: property.name, steps: inner }] : [];
  });
}
