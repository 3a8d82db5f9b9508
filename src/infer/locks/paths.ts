// An access path, which is how one lock is told from another.
import ts from "typescript";
import { idOf } from "../../base/collections.js";
import { isWrittenIn } from "../../frontend/outline/occurrences.js";
import { spellingOf } from "../../frontend/syntax/nodes.js";

export interface Path {
  /** Where it starts: a declaration, `this`, or a quoted constant. Without a root, no other path is the same. */
  readonly root?: ts.Node | string;
  readonly keys: readonly string[];
  /** What selects the element, if the path goes through a collection. */
  readonly index?: Path;
  readonly text: string;
  /** The declaration of the last variable or property on the path. */
  readonly declaration?: ts.Node;
  /** The constant key, if the declaration is that of a table. */
  readonly entry?: string;
}

const ELEMENT = "[]";
const MAX_KEYS = 4;

export function instanceKey({ root, keys, index }: Path): string | undefined {
  if (root === undefined) return undefined;
  return [typeof root === "string" ? root : idOf(root), ...keys, index && instanceKey(index)].join(" ");
}

export function isSameInstance(a: Path, b: Path): boolean {
  return a.root !== undefined && a.root === b.root && instanceKey(a) === instanceKey(b);
}

/** Some other lock of the same class. */
export function anonymous<T extends Path>(path: T): T {
  return { ...path, root: undefined, keys: [], index: undefined };
}

export function constantPath(value: string | number): Path {
  const text = JSON.stringify(value);
  return { root: text, keys: [], text };
}

/** The path that goes on from `base` as `rest` goes on from its root. */
export function extend(base: Path, rest: Omit<Path, "root" | "text">): Path {
  if (rest.keys.length === 0) return base;
  const { declaration, entry, index = base.index } = rest;
  const keys = [...base.keys, ...rest.keys];
  const steps = rest.keys.map((key) => (key === ELEMENT ? `[${index?.text ?? "…"}]` : `.${key}`));
  const path = { root: base.root, keys, index, declaration, entry, text: base.text + steps.join("") };
  const isTooLong = keys.length > MAX_KEYS || (base.index !== undefined && rest.index !== undefined);
  return isTooLong ? { ...anonymous(path), text: `…${steps.at(-1) ?? ""}` } : path;
}

/** An element of a collection. Its class is the collection's, or that of one entry if the key is a constant string. */
export function elementOf(collection: Path, index?: Path): Path {
  const isKnown = index?.root !== undefined && index.keys.length === 0;
  const entry =
    isKnown && typeof index.root === "string" && index.root.startsWith('"') ? index.root : undefined;
  const path = extend(collection, { keys: [ELEMENT], index, declaration: collection.declaration, entry });
  return isKnown ? path : anonymous(path);
}

/** The variables that a path reads. */
export function variablesOf({ root, index }: Path): ts.Node[] {
  return [root, index?.root].filter((each) => typeof each === "object");
}

/** Whether code in a range may make the path lead somewhere else. */
export function isRedirectedIn(path: Path, file: ts.SourceFile, range: ts.ReadonlyTextRange): boolean {
  const variables = variablesOf(path).map((node) => spellingOf((node as ts.NamedDeclaration).name) ?? "");
  const properties = path.keys.map((key) => `.${key}`);
  return [...variables, ...properties].some((name) => isWrittenIn(file, name, range));
}

export function startsAtParameter(path: Path): boolean {
  return variablesOf(path).some(ts.isParameter);
}
