// Ways through a syntax tree. None of them recurses, as generated code nests very deeply.
import ts from "typescript";

/** Visits a node and those below it, in source order. `false` skips what is below a node. */
export function walk(root: ts.Node, visit: (node: ts.Node) => boolean | void): void {
  const pending = [root];
  const children: ts.Node[] = [];
  const collect = (child: ts.Node): void => void children.push(child);
  for (let node; (node = pending.pop());) {
    if (visit(node) === false) continue;
    ts.forEachChild(node, collect);
    for (let child; (child = children.pop());) pending.push(child);
  }
}

/** Whether some code has such a node, at any depth. */
export function has(root: ts.Node, matches: (node: ts.Node) => boolean): boolean {
  let found = false;
  walk(root, (node) => !(found ||= matches(node)));
  return found;
}

/** Whether some code has such a node, outside the functions in it. */
export function hasOwn(root: ts.Node, matches: (node: ts.Node) => boolean): boolean {
  let found = false;
  walk(root, (node) => !(found ||= matches(node)) && !ts.isFunctionLike(node));
  return found;
}

/** The nodes of one kind in some code, without those in the functions inside it. */
export function findOwn<T extends ts.Node>(root: ts.Node, test: (node: ts.Node) => node is T): T[] {
  const found: T[] = [];
  walk(root, (node) => {
    if (test(node)) found.push(node);
    return !ts.isFunctionLike(node);
  });
  return found;
}

export function contains(outer: ts.Node, inner: ts.Node): boolean {
  return inner.pos >= outer.pos && inner.end <= outer.end && inner.getSourceFile() === outer.getSourceFile();
}

/** The child that holds `offset`, in its text or in the comments before it. */
export function childAt(node: ts.Node, offset: number): ts.Node | undefined {
  return ts.forEachChild(node, (child) => (child.pos <= offset && offset < child.end ? child : undefined));
}

/** The deepest node that holds `offset`, or `root` if none of its children does. */
export function innermostAt(root: ts.Node, offset: number): ts.Node {
  let node = root;
  for (let child; (child = childAt(node, offset));) node = child;
  return node;
}

/** Whether a function's body gives a value, not counting the functions in it. */
export function givesValue(body: ts.ConciseBody): boolean {
  return (
    !ts.isBlock(body) || hasOwn(body, (node) => ts.isReturnStatement(node) && node.expression !== undefined)
  );
}

/** Whether two pieces of code differ only in comments and layout. */
export function isSameCode(a: ts.Node, b: ts.Node): boolean {
  const spell = (root: ts.Node): string => {
    const tokens: unknown[] = [];
    walk(
      root,
      (node) =>
        void tokens.push(
          node.kind,
          (node as ts.Identifier).text,
          (node as ts.PrefixUnaryExpression).operator,
        ),
    );
    return tokens.join();
  };
  return a.kind === b.kind && spell(a) === spell(b);
}
