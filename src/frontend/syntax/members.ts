// The members that a class, an interface or a type literal declares itself.
import ts from "typescript";
import { append, cached } from "../../base/collections.js";
import { spellingOf } from "./nodes.js";

const byOwner = new WeakMap<ts.Node, Map<string, ts.Declaration[]>>();

/** Each name's declarations, in order. Any other kind of node has none. */
export function membersByName(owner: ts.Node): ReadonlyMap<string, readonly ts.Declaration[]> {
  return cached(byOwner, owner, () => {
    const byName = new Map<string, ts.Declaration[]>();
    const hasMembers =
      ts.isClassLike(owner) || ts.isInterfaceDeclaration(owner) || ts.isTypeLiteralNode(owner);
    for (const member of hasMembers ? owner.members : []) {
      const name = spellingOf(member.name);
      if (name !== undefined) append(byName, name, member);
    }
    return byName;
  });
}
