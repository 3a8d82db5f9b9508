// web-tree-sitter 0.20 to 0.27. `Node` was once called `SyntaxNode`.
//
// - Trees, parsers, queries and cursors live in WebAssembly memory until `delete()`. The newest versions have
//   finalizers, but the collector does not see that memory, so it comes late.
// - A tree is made for each text, and is large. The others are small, and mostly made once.
// - `delete()` zeroes the address, so a second one is harmless. A node reads freed memory once its tree is deleted,
//   except for what it copied when it was made. `node.tree` leads back.
// - `parse` only reads the old tree that it is given.
import type { MemberModel, Model, TypeModel } from "../model.js";
import { CREATES, each, PART } from "./entries.js";

const SMALL: TypeModel = { resource: ["delete"], idempotent: true, leak: "if-released" };
const COPIED: MemberModel = { owned: false };

const node: TypeModel = {
  inert: ["id", "startIndex", "startPosition"],
  members: {
    ...each(["child", "namedChild", "childForFieldName", "childrenForFieldName"], PART),
    ...each(["descendantsOfType", "descendantForIndex", "descendantForPosition"], PART),
    ...each(["namedDescendantForIndex", "namedDescendantForPosition"], PART),
    ...each(["startPosition", "endPosition"], COPIED),
    walk: CREATES,
  },
};

export const treeSitter: Model = {
  name: "web-tree-sitter",
  from: ["web-tree-sitter"],
  types: {
    Parser: { ...SMALL, members: { parse: CREATES } },
    Tree: {
      ...SMALL,
      leak: "always",
      heldByBorrows: true,
      inert: ["language"],
      members: {
        ...each(["rootNode", "rootNodeWithOffset"], PART),
        copy: CREATES,
        walk: { ...CREATES, ...PART },
      },
    },
    ...each(["Node", "SyntaxNode"], node),
    TreeCursor: { ...SMALL, members: { copy: CREATES, ...each(["startPosition", "endPosition"], COPIED) } },
    Query: {
      ...SMALL,
      inert: ["captureNames"],
      members: each(["captures", "matches"], { uses: [], borrowed: "0" }),
    },
  },
};
