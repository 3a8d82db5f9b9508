import ts from "typescript";

/** A JSDoc tag: `@consumes page` has the name `consumes` and the text `page`. */
export interface Tag {
  readonly name: string;
  readonly text: string;
  readonly node: ts.JSDocTag;
}

const NO_TAGS: readonly Tag[] = [];
const cache = new WeakMap<ts.Node, readonly Tag[]>();

/** The tags on a declaration that TypeScript gives no meaning of its own, which includes all of Tenure's. */
export function tagsOf(declaration: ts.Node): readonly Tag[] {
  let tags = cache.get(declaration);
  if (tags === undefined) {
    const unknown = ts.getJSDocTags(declaration).filter((tag) => tag.kind === ts.SyntaxKind.JSDocTag);
    tags = unknown.length === 0 ? NO_TAGS : unknown.map(readTag);
    cache.set(declaration, tags);
  }
  return tags;
}

export function findTag(declaration: ts.Node, name: string): Tag | undefined {
  return tagsOf(declaration).find((tag) => tag.name === name);
}

function readTag(node: ts.JSDocTag): Tag {
  return { name: node.tagName.text, text: (ts.getTextOfJSDocComment(node.comment) ?? "").trim(), node };
}
