// Which of a class's methods and closures can get at one of its fields, by spelling. The others need no summary.
import ts from "typescript";
import { append, cached } from "../../base/collections.js";
import { membersByName } from "../../frontend/syntax/members.js";
import { hasModifier, type Routine } from "../../frontend/syntax/nodes.js";

/** Stands for `this` being used as a whole, after which any field may be reached. */
const WHOLE = "";

const mentionsByNode = new WeakMap<ts.Node, ReadonlySet<string>>();
const usersByClass = new WeakMap<ts.Node, Map<string, string[]>>();
const reachersByClass = new WeakMap<ts.Node, Map<string, ReadonlySet<string>>>();

/** Whether a closure, or the method of this name, may reach `this[field]` when `routine` runs it. */
export function mayReachField(routine: Routine, code: ts.Node | string, field: string): boolean {
  const owner = ts.findAncestor(routine, ts.isClassLike);
  if (!owner) return true;
  const [reachers, own] = [reachersOf(owner, field), membersByName(owner)];
  const names = typeof code === "string" ? [code] : [...mentionsIn(code)];
  // Inherited code knows nothing of a field that is declared here.
  return names.some((name) => reachers.has(name) || (!own.has(name) && !own.has(field)));
}

function reachersOf(owner: ts.ClassLikeDeclaration, field: string): ReadonlySet<string> {
  const byField = cached(reachersByClass, owner, () => new Map<string, ReadonlySet<string>>());
  return cached(byField, field, () => {
    const reachers = new Set([field, WHOLE]);
    for (const name of reachers)
      usersOf(owner)
        .get(name)
        ?.forEach((user) => reachers.add(user));
    return reachers;
  });
}

/** From a name to the members that mention it. */
function usersOf(owner: ts.ClassLikeDeclaration): Map<string, string[]> {
  return cached(usersByClass, owner, () => {
    const users = new Map<string, string[]>();
    for (const [name, members] of membersByName(owner)) {
      for (const member of members) {
        const isAbstract = hasModifier(member, ts.ModifierFlags.Abstract);
        for (const mentioned of isAbstract ? [WHOLE] : mentionsIn(member)) append(users, mentioned, name);
      }
    }
    return users;
  });
}

function mentionsIn(root: ts.Node): ReadonlySet<string> {
  return cached(mentionsByNode, root, () => {
    const names = new Set<string>();
    const visit = (node: ts.Node): void => {
      if (node.kind === ts.SyntaxKind.SuperKeyword) names.add(WHOLE);
      else if (node.kind !== ts.SyntaxKind.ThisKeyword) ts.forEachChild(node, visit);
      else names.add(ts.isPropertyAccessExpression(node.parent) ? node.parent.name.text : WHOLE);
    };
    visit(root);
    return names;
  });
}
