// Finds the moves and the assignments in a file that have a pinned value as their object.
import ts from "typescript";
import { withinBudget } from "../../base/budget.js";
import { code, type Finding, type RelatedPlace, spanOf, whereIs } from "../../base/finding.js";
import { perContext } from "../../base/memo.js";
import { declaredName, describe, isAccess, routineOf, unwrap } from "../../frontend/syntax/nodes.js";
import { contains, walk } from "../../frontend/syntax/tree.js";
import type { Project } from "../../infer/project.js";
import { type Move, Moves } from "./moves.js";
import { DEEP, type SourcePlace, placesOf, stepOf } from "./places.js";
import { PinNames } from "./pin-names.js";
import { type Pinned, PinnedValues, type Value } from "./pinned.js";

const checkOf = perContext((project: Project) => new PinCheck(project));

export function pinFindings(project: Project, file: ts.SourceFile): Finding[] {
  if (file.isDeclarationFile || !project.names.has("pin")) return [];
  const check = checkOf(project);
  const findings: Finding[] = [];
  walk(file, (node) => {
    if (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) return false;
    findings.push(...(withinBudget(() => check.at(node)) ?? []));
    return true;
  });
  return findings;
}

class PinCheck {
  readonly #names: PinNames;
  readonly #values: PinnedValues;
  readonly #moves: Moves;

  constructor(private readonly project: Project) {
    this.#names = new PinNames(project);
    this.#values = new PinnedValues(project);
    this.#moves = new Moves(project, this.#values);
  }

  at(node: ts.Node): Finding[] {
    if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken)
      return targetsOf(node.left).flatMap((target) => this.#replacement(target) ?? []);
    for (const move of this.#moves.at(node, (place) => this.#names.admits(place))) {
      for (const place of this.#moves.placesOf(move).filter((each) => this.#names.admits(each))) {
        const value = this.#values.at(place);
        if (value.pinned && !this.#isAllowed(move, place, value))
          return [moveFinding(move, place, value.pinned)];
      }
    }
    return [];
  }

  #isAllowed(move: Move, { root, depth }: SourcePlace, { type, pinned }: Value): boolean {
    const { kind, inner, isReceiver } = move;
    if (!type || !pinned) return true;
    if (kind === "transferred") return false;
    if (kind === "copied" && ((move.iterates && !this.#isArray(type)) || this.#isSharedMemory(type)))
      return true;
    const isInCallee = inner !== undefined && move.keys.some((key) => key !== DEEP);
    // What a pinned object's methods do to its parts is a change in place, and a helper may read those parts.
    if (pinned.isPart && isInCallee && (isReceiver || kind === "copied")) return true;
    if (pinned.by === "member") return false;
    if (pinned.isPart)
      return (
        root.kind === ts.SyntaxKind.ThisKeyword && pinned.source === ts.findAncestor(root, ts.isClassLike)
      );
    // An instance needs a first owner.
    const isNew =
      depth === 0 &&
      root === unwrapAwait(move.operand) &&
      (ts.isNewExpression(root) || ts.isCallExpression(root));
    return kind === "reowned" || (kind === "consumed" && isNew);
  }

  #isArray(type: ts.Type): boolean {
    return this.project.checker.isArrayLikeType(type) || type.getProperty("BYTES_PER_ELEMENT") !== undefined;
  }

  /** A clone of shared memory, or of a view of it, has the same bytes. */
  #isSharedMemory(type: ts.Type): boolean {
    const buffer = type.getProperty("BYTES_PER_ELEMENT") && type.getProperty("buffer");
    const memory = buffer ? this.project.checker.getTypeOfSymbol(buffer) : type;
    return memory.getSymbol()?.name === "SharedArrayBuffer";
  }

  /** An assignment to a `@pinned` member, or to an instance of a `@pinned` class inside a pinned value. */
  #replacement(target: ts.PropertyAccessExpression | ts.ElementAccessExpression): Finding | undefined {
    const { project } = this;
    const places = placesOf(project, target.expression, [stepOf(target)]);
    const outer = places.find((each) => each.key.read === target && this.#names.admits(each))?.parent;
    if (!outer) return undefined;
    const { key } = stepOf(target);
    const owner = project.types.of(unwrap(target.expression));
    const property = project.lineages.propertyOf(project.checker.getApparentType(owner), key);
    if (!property || mayBeFirstValue(project, target, property)) return undefined;
    const { pinned } = this.#values.at(outer.child({ key, owner: unwrap(target.expression) }));
    const isMember = project.callees.property(owner, key).model.pinned === true;
    if (!pinned || pinned.isPart || (!isMember && !this.#values.at(outer).pinned)) return undefined;
    return {
      kind: "replaced",
      span: spanOf(target),
      label: "replaced here",
      data: { name: code(describe(target)), why: isMember ? "" : reason(pinned, target) },
      related: isMember ? [] : origin(pinned, target),
    };
  }
}

/** Whether an assignment may fill a place that was empty. */
function mayBeFirstValue({ checker }: Project, target: ts.Node, property: ts.Symbol): boolean {
  const declaration = property.valueDeclaration;
  if (declaration && ts.isPropertyDeclaration(declaration) && declaration.exclamationToken) return true;
  const type = checker.getTypeOfSymbol(property);
  const isEmpty = ({ flags }: ts.Type): boolean =>
    (flags & (ts.TypeFlags.Null | ts.TypeFlags.Undefined)) !== 0;
  return (type.isUnion() && type.types.some(isEmpty)) || ts.isConstructorDeclaration(routineOf(target));
}

function unwrapAwait(node: ts.Node): ts.Node {
  const inner = ts.isExpression(node) ? unwrap(node) : node;
  return ts.isAwaitExpression(inner) ? unwrapAwait(inner.expression) : inner;
}

/** The properties that an assignment writes, through destructuring. */
function targetsOf(left: ts.Expression): (ts.PropertyAccessExpression | ts.ElementAccessExpression)[] {
  const target = unwrap(left);
  if (isAccess(target)) return [target];
  if (ts.isArrayLiteralExpression(target)) return target.elements.flatMap(targetsOf);
  if (!ts.isObjectLiteralExpression(target)) return [];
  return target.properties
    .filter(ts.isPropertyAssignment)
    .flatMap(({ initializer }) => targetsOf(initializer));
}

function moveFinding(move: Move, place: SourcePlace, pinned: Pinned): Finding {
  const { kind, node, inner } = move;
  const isCall = ts.isCallExpression(node) || ts.isNewExpression(node);
  const isRest = ts.isBindingElement(node) || move.operand.pos >= node.end;
  const agent = isCall ? code(describe(node)) : isRest ? "this rest element" : "this spread";
  const name = nameOf(move, place);
  const isPlain = pinned.by === "member" && name === describe(pinned.source).replaceAll("?.", ".");
  const verb = kind === "reowned" ? "given away" : kind;
  return {
    kind,
    span: spanOf(node),
    label: `${verb} here`,
    data: {
      name: code(name),
      why: isPlain ? "" : reason(pinned, node),
      how: `by ${agent}${inner ? `, which does so ${whereIs(inner, node)}` : ""}`,
    },
    related: [
      ...origin(pinned, node),
      ...(inner ? [{ span: spanOf(inner), label: `${verb} in the callee` }] : []),
    ],
  };
}

/** The value as the code at the move spells it, or else as the code that read it does. */
function nameOf({ operand, keys }: Move, { root, keys: steps }: SourcePlace): string {
  const inner = ts.isExpression(operand) ? unwrap(operand) : operand;
  const isSpelled = ts.isIdentifier(inner) || isAccess(inner) || ts.isCallExpression(inner);
  if (isSpelled && keys.every((key) => key === DEEP)) return describe(inner).replaceAll("?.", ".");
  const start = describe(ts.isParameter(root) ? root.name : root);
  return steps.reduce((text, { key }) => (key === "*" ? `${text}[…]` : `${text}.${key}`), start);
}

/** Why the value is pinned, to follow "is pinned". */
function reason({ by, source, isPart }: Pinned, from: ts.Node): string {
  if (by === "class")
    return ` as ${isPart ? "part of " : ""}an instance of ${code(declaredName(source) ?? "a pinned class")}`;
  const where = whereIs(source, from) === whereIs(from, from) ? "" : ` ${whereIs(source, from)}`;
  const named = ts.isBindingElement(source) ? (source.propertyName ?? source.name) : source;
  return `${isPart ? " as part of" : " through"} ${code(describe(named))}${where}`;
}

function origin({ by, source }: Pinned, from: ts.Node): RelatedPlace[] {
  if (contains(from, source) || source.getSourceFile().isDeclarationFile) return [];
  const anchor = by === "class" ? ((source as ts.NamedDeclaration).name ?? source) : source;
  return [
    { span: spanOf(anchor), label: by === "class" ? "declared `@pinned` here" : "pinned value read here" },
  ];
}
