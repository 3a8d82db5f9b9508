// Decides whether a report is about the value of a deleted release, so that a neighbour's report earns nothing.
import ts from "typescript";
import { contains, findAll, inside } from "../../support/syntax.js";
import { declarationOf, isField, pathOf, receiverOf } from "./values.js";

const STORES = /^(push|unshift|add|set)$/;
const LOCKING = /^\.(lock|acquire)\w*\(/;

/** It must lie where the value is visible, and either stand where the value is bound or name it first. */
export function isAbout({ line, column, message }, { node, origins }, checker) {
  const file = node.getSourceFile();
  const position = file.getPositionOfLineAndCharacter(line - 1, column - 1);
  const place = findAll(file, (each) => each.pos <= position && position < each.end).at(-1);
  if (!place) return false;
  const bound = boundAt(place);
  const named = pathOf(/`([^`]+)`/.exec(message)?.[1] ?? "");
  return origins.some((origin) => {
    const path = pathOf(origin.getText());
    return contains(scopeOf(origin, checker), place) && (bound.includes(path) || isWithin(named, path));
  });
}

/** Whether the quoted text is the path, a part of it, or the call that locks it. */
function isWithin(named, path) {
  const rest = named.slice(path.length);
  return named.startsWith(path) && (/^(\.[#\w$]+)*$/.test(rest) || LOCKING.test(rest));
}

/** The class of a field, or the block of a variable. */
function scopeOf(value, checker) {
  if (isField(value)) return ts.findAncestor(value, ts.isClassLike) ?? value.getSourceFile();
  if (ts.isAccessExpression(value)) return scopeOf(inside(value.expression), checker);
  const declaration = declarationOf(value, checker);
  const isScope = (node) =>
    ts.isBlock(node) || ts.isFunctionLike(node) || ts.isIterationStatement(node, false);
  const isLocal = declaration?.getSourceFile() === value.getSourceFile();
  return (isLocal && ts.findAncestor(declaration.parent, isScope)) || value.getSourceFile();
}

/** The paths that the statement around `place` declares, assigns, or stores it in. */
function boundAt(place) {
  const paths = [];
  for (let node = place; !ts.isBlock(node) && node.parent; node = node.parent) {
    if (ts.isPropertyDeclaration(node) || ts.isParameterPropertyDeclaration(node, node.parent)) {
      paths.push(`this.${node.name.getText()}`);
    } else if (ts.isVariableDeclaration(node) || ts.isParameter(node)) {
      paths.push(...[node.name, ...findAll(node.name, ts.isIdentifier)].map((name) => name.getText()));
    } else if (isAssignment(node)) paths.push(node.left.getText());
    else if (receiverOf(node, STORES)) paths.push(receiverOf(node, STORES).getText());
  }
  return paths.map(pathOf);
}

function isAssignment(node) {
  const kind = ts.isBinaryExpression(node) && node.operatorToken.kind;
  return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
}
