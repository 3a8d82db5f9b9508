// What other code can see of a piece of a file. That is all of it but its comments and its sealed bodies, which are
// those that no type depends on.
import ts from "typescript";
import { type FunctionNode, hasBody, isPrivateMember, spellingOf } from "../syntax.js";
import { givesValue, walk } from "../tree.js";
import { isComputed, isNamedMethod, type Piece, textWithout } from "./pieces.js";
import { type Handles, handlesOf, isPlainlyCalled, MEMBER, referencesOf } from "./references.js";

/** What some code refers to. */
export interface Mentions {
  readonly all: Set<string>;
  /** Those that are more than a plain call, and so may show the parameters of what they name. */
  readonly values: Set<string>;
}

/** It holds no syntax, so it serves for every version of a file that has the piece. */
export interface Surface {
  readonly text: string;
  readonly mentions: Mentions;
  /** For a function whose parameters do not all bear on the type of a call, the text without those that do not. */
  readonly result?: string;
  /** `undefined` if code can depend on it without naming it. */
  readonly handles: Handles | undefined;
}

export function surfaceOf({ node: root, text }: Piece): Surface {
  const file = root.getSourceFile();
  const isMethod = isNamedMethod(root);
  const mentions = mentionsOf(isMethod && !isSealed(root) ? [classNameOf(root)] : []);
  const cuts: ts.ReadonlyTextRange[] = [];
  walk(root, (node) => {
    if (node === root || ts.isClassElement(node) || ts.isTypeElement(node))
      cuts.push({ pos: node.pos, end: node.getStart(file) });
    const hidden = hiddenIn(root, node);
    if (hidden) cuts.push(hidden);
    else noteMentions(mentions, root, node);
    return !hidden;
  });
  // In JavaScript, comments and assignments declare types. What a script declares is global.
  const isJavaScript = (file.flags & ts.NodeFlags.JavaScriptFile) !== 0;
  const own = isMethod ? handlesOfMethod(root) : handlesOf(root, mentions.all);
  return {
    text: isJavaScript ? text : textWithout(root, cuts),
    mentions,
    result: hasFixedResult(root) ? textWithoutParameters(root) : undefined,
    handles: isJavaScript || !ts.isExternalModule(file) ? undefined : own,
  };
}

/** All that a piece refers to, in its bodies too. */
export function mentionsIn({ node: root }: Piece): Mentions {
  const mentions = mentionsOf(isNamedMethod(root) ? [classNameOf(root)] : []);
  walk(root, (node) => {
    noteMentions(mentions, root, node);
    return !isOtherPiece(root, node);
  });
  return mentions;
}

function mentionsOf(names: readonly string[]): Mentions {
  return { all: new Set(names), values: new Set(names) };
}

function noteMentions({ all, values }: Mentions, root: ts.Node, node: ts.Node): void {
  for (const reference of referencesOf(node)) {
    all.add(reference);
    if (!isPlainlyCalled(node) && !isTag(node) && node !== (root as ts.NamedDeclaration).name)
      values.add(reference);
  }
}

/** What the surface of `root` leaves out of a node. Of a method that is a piece, its class shows only the name. */
function hiddenIn(root: ts.Node, node: ts.Node): ts.ReadonlyTextRange | undefined {
  if (isOtherPiece(root, node)) return { pos: node.name?.end ?? node.pos, end: node.end };
  const { parent } = node;
  return node !== root && hasBody(parent) && parent.body === node && isSealed(parent) ? node : undefined;
}

function handlesOfMethod(method: FunctionNode): Handles {
  const name = spellingOf(method.name) ?? "";
  return isPrivateMember(method, name) ? { locals: [MEMBER + name] } : { members: [name] };
}

function isOtherPiece(root: ts.Node, node: ts.Node): node is FunctionNode {
  return node.parent === root && ts.isClassDeclaration(root) && isNamedMethod(node);
}

function classNameOf(method: ts.Node): string {
  return (method.parent as ts.ClassDeclaration).name?.text ?? "default";
}

/** The body of a getter or of a dispose method is read where nothing calls it, so it is never sealed. */
function isSealed(routine: FunctionNode): boolean {
  if (routine.flags & ts.NodeFlags.JavaScriptFile || ts.isAccessor(routine) || isComputed(routine))
    return false;
  if (ts.isConstructorDeclaration(routine)) return !routine.parent.members.some(isTypedByConstructor);
  const { type, body, asteriskToken } = routine;
  return type !== undefined || (!asteriskToken && !givesValue(body));
}

function hasFixedResult(node: ts.Node): node is FunctionNode {
  if (!hasBody(node) || !isSealed(node)) return false;
  return !node.type || (!ts.isTypePredicateNode(node.type) && !node.type.getText().includes("typeof"));
}

/** The parameters that type arguments are inferred from, and those before them, stay. */
function textWithoutParameters(routine: FunctionNode): string {
  const { parameters, typeParameters = [] } = routine;
  const last = parameters.findLast((parameter) => {
    let isGeneric = false;
    walk(parameter, (node) => {
      isGeneric ||= ts.isIdentifier(node) && typeParameters.some(({ name }) => name.text === node.text);
    });
    return isGeneric;
  });
  return textWithout(routine, [
    { pos: routine.pos, end: routine.getStart() },
    { pos: last?.end ?? parameters.pos, end: parameters.end },
    routine.body,
  ]);
}

/** `"flush"` in `{ type: "flush" }` or in `type === "flush"`, which does not pick a member. */
function isTag(node: ts.Node): boolean {
  if (!ts.isStringLiteralLike(node)) return false;
  const { parent } = node;
  if (ts.isLiteralTypeNode(parent)) return ts.isPropertySignature(parent.parent);
  return ts.isBinaryExpression(parent) || (ts.isPropertyAssignment(parent) && parent.initializer === node);
}

function isTypedByConstructor(member: ts.ClassElement): boolean {
  return ts.isPropertyDeclaration(member) && !member.type && !member.initializer;
}
