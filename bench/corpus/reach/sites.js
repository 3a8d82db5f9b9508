// Finds releases by name, whatever their type. It shares nothing with the analyser, and sees none of its results.
import ts from "typescript";
import { contains, findAll, inside } from "../../support/syntax.js";
import { CLOSING_METHOD, RELEASE_FUNCTION, RELEASE_METHOD, RELEASER } from "./names.js";
import { declarationOf, isField, isValue, originsOf, receiverOf } from "./values.js";

/**
 * The releases of a file, in order. Each has a `kind` ("finally" or "field"), the `node` that does it, and the
 * `origins` of its value. A field that a closing method releases in a `finally` block counts as a field.
 */
export function sitesIn(file, checker) {
  const sites = findAll(file, ts.isCallExpression).flatMap((call) => {
    const around = surroundingsOf(call);
    const node = withCatch(call);
    const value = (around.isFinally || around.isClosing) && isUnused(node) && releasedBy(call, checker);
    if (!value) return [];
    const origins = originsOf(value, checker);
    const kind = around.isClosing && origins.some(isField) ? "field" : around.isFinally && "finally";
    return kind ? [{ kind, node, origins }] : [];
  });
  // Deleting a release deletes those in its callbacks too.
  return sites.filter((site) => !sites.some((other) => other !== site && contains(other.node, site.node)));
}

/** The edit that deletes a release, and keeps every other character where it was. */
export function deletion({ node }) {
  const blank = node.getText().replace(/[^\r\n]/g, " ");
  return { start: node.getStart(), end: node.end, text: blank.replace(/^ {1,4}/, "null") };
}

/** Whether the call is in a `finally` block and in a closing method, directly or in a callback written there. */
function surroundingsOf(call) {
  let isFinally = false;
  for (let node = call; node.parent; node = node.parent) {
    isFinally ||= node.parent.finallyBlock === node;
    if (ts.isFunctionLike(node) && !node.parent.arguments?.includes(node)) {
      const member = ts.isPropertyDeclaration(node.parent) ? node.parent : node;
      const isClosing =
        ts.isClassLike(member.parent) && member.name && CLOSING_METHOD.test(nameOf(member.name));
      return { isFinally, isClosing };
    }
  }
  return { isFinally, isClosing: false };
}

/** A name without `#` or `_` before it, or `Symbol.dispose`. */
function nameOf(name) {
  return (ts.isComputedPropertyName(name) ? name.expression : name).getText().replace(/^[#_]+/, "");
}

function withCatch(call) {
  const outer = call.parent.parent;
  return receiverOf(outer, /^catch$/) === call ? outer : call;
}

/** Whether nothing is done with the result, but to wait for it or to hand it back. */
function isUnused(node) {
  const { parent } = node;
  const passesOn = [ts.isAwaitExpression, ts.isVoidExpression, ts.isParenthesizedExpression];
  const isGuarded =
    parent.right === node && parent.operatorToken?.kind === ts.SyntaxKind.AmpersandAmpersandToken;
  if (passesOn.some((test) => test(parent)) || isGuarded) return isUnused(parent);
  return [
    ts.isExpressionStatement,
    ts.isReturnStatement,
    ts.isArrowFunction,
    ts.isArrayLiteralExpression,
  ].some((test) => test(parent));
}

function releasedBy(call, checker) {
  const callee = inside(call.expression);
  const isMember = ts.isAccessExpression(callee);
  if (!isMember && !ts.isIdentifier(callee)) return undefined;
  const name = nameOf(isMember ? (callee.name ?? callee.argumentExpression) : callee);
  const [argument] = call.arguments.map(inside);
  if (RELEASE_FUNCTION.test(name) && argument && isValue(argument) && !isError(argument)) return argument;

  const receiver = isMember && inside(callee.expression);
  if (receiver && isValue(receiver)) {
    return RELEASE_METHOD.test(name) && !isGlobalOrImported(receiver, checker) ? receiver : undefined;
  }
  return RELEASER.test(name) && isValue(callee) && wasGiven(callee, checker) ? callee : undefined;
}

/** `client.release(error)` releases the client. */
function isError(node) {
  return /^(e|err|error)$|Error$/.test(node.getText());
}

/** `process.kill(pid)` and `fs.close(fd)` do not release `process` or `fs`. */
function isGlobalOrImported(node, checker) {
  const declaration = ts.isIdentifier(node) && declarationOf(node, checker);
  return (
    declaration &&
    (declaration.getSourceFile() !== node.getSourceFile() ||
      ts.findAncestor(declaration, ts.isImportDeclaration))
  );
}

/** Whether it holds a function that came from elsewhere, as a lock's releaser does. */
function wasGiven(node, checker) {
  const declaration = declarationOf(node, checker);
  if (!declaration || ts.isFunctionLike(declaration) || isGlobalOrImported(node, checker)) return false;
  return !declaration.initializer || !ts.isFunctionLike(inside(declaration.initializer));
}
