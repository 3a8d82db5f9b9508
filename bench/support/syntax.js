import ts from "typescript";

/** The nodes below `root` that pass `test`. With `ownOnly`, nested functions are left out. */
export function findAll(root, test, { ownOnly = false } = {}) {
  const found = [];
  root.forEachChild(function visit(node) {
    if (test(node)) found.push(node);
    if (!ownOnly || !ts.isFunctionLike(node)) node.forEachChild(visit);
  });
  return found;
}

export function contains(outer, inner) {
  return outer.pos <= inner.pos && inner.end <= outer.end;
}

function isWrapper(node) {
  return [ts.isParenthesizedExpression, ts.isAwaitExpression, ts.isAsExpression, ts.isNonNullExpression].some(
    (test) => test(node),
  );
}

/** The expression inside any `await`, parentheses and casts. */
export function inside(node) {
  return isWrapper(node) ? inside(node.expression) : node;
}

export function lineAt(node, position = node.getStart()) {
  return node.getSourceFile().getLineAndCharacterOfPosition(position).line + 1;
}

export function applyEdits(text, edits) {
  return edits
    .toSorted((a, b) => b.start - a.start)
    .reduce((result, edit) => result.slice(0, edit.start) + edit.text + result.slice(edit.end), text);
}
