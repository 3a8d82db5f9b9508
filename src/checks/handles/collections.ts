// The collections of handles that a file uses, and every access to each.
import ts from "typescript";
import { append, cached, idOf } from "../../base/collections.js";
import {
  constantInitializer,
  isAccess,
  isAssignment,
  parametersOf,
  routineOf,
  unwrap,
} from "../../frontend/syntax/nodes.js";
import { isSameCode, walk } from "../../frontend/syntax/tree.js";
import { isSelf, usesOfBinding } from "../../frontend/syntax/uses.js";
import { declarationOfName } from "../../frontend/syntax/variables.js";
import { argumentsOf } from "../../frontend/lower/accesses.js";
import { mentionsOf } from "../../frontend/outline/occurrences.js";
import { withoutNull } from "../../frontend/types/type-kinds.js";
import type { Project } from "../../infer/project.js";
import type { CallOp } from "../../ir/graph.js";
import type { Resource } from "../../specs/resource.js";
import { type Access, accessAt, type Shape } from "./accesses.js";

export interface Collection {
  readonly declaration: ts.Declaration;
  readonly resource: Resource;
  /** The keys that lead from an entry to its handle, as `font` does in `{ font, usedAt }`. */
  readonly path: readonly string[];
  readonly accesses: readonly Access[];
}

type Contents = Pick<Collection, "resource" | "path"> & { readonly shape: Shape };

const SHAPES: Readonly<Record<string, Shape>> = { Map: "map", Set: "set", Array: "array" };
const BY_ENTRY: readonly string[] = [
  "get",
  "set",
  "delete",
  "clear",
  "pop",
  "shift",
  "splice",
  "filter",
  "length",
];

export function collectionsIn(project: Project, file: ts.SourceFile): Collection[] {
  const found = new Map<string, Omit<Collection, "accesses">>();
  const accesses = new Map<string, Access[]>();
  const contentsOfType = new Map<ts.Type, Contents | undefined>();
  for (const mention of [...namesAccessedIn(file)].flatMap((name) => readsOfName(file, name))) {
    const type = project.types.of(mention);
    const contents = cached(contentsOfType, type, () => contentsOf(project, type));
    const declaration = contents && project.types.symbolOf(originalOf(mention))?.valueDeclaration;
    if (!contents || !declaration || isAliased(mention)) continue;
    // One getter, such as `value` of a guard, stands for a collection of each type.
    const key = `${idOf(declaration)} ${ts.isAccessor(declaration) ? idOf(type) : ""}`;
    found.set(key, { ...contents, declaration });
    append(accesses, key, accessAt(mention, contents.shape));
  }
  return [...found].map(([key, collection]) => ({ ...collection, accesses: accesses.get(key) ?? [] }));
}

/** Whether two accesses spell their collection and their key alike. */
export function isSameEntry(a: Access, b: Access): boolean {
  if (!a.key || !b.key) return a === b;
  return (
    isSameCode(unwrap(a.key), unwrap(b.key)) && isSameCode(originalOf(a.collection), originalOf(b.collection))
  );
}

/** The same for an access in a callee, whose key is a parameter that it never assigns to. */
export function isSameEntryIn({ node, receiver }: CallOp, inner: Access, outer: Access): boolean {
  const name = inner.key && ts.isIdentifier(inner.key) ? declarationOfName(inner.key) : undefined;
  const index = parametersOf(routineOf(inner.node)).findIndex((parameter) => parameter.name === name);
  const key = argumentsOf(node)[index];
  if (!name || !key || usesOfBinding(name).some(({ kind }) => kind === "written")) return false;
  const collection = originalOf(inner.collection);
  const isShared = ts.isPropertyAccessExpression(collection)
    ? isSelf(collection.expression) && receiver?.variable.kind === "this"
    : !receiver;
  return isShared && isSameEntry({ ...inner, key }, outer);
}

/** `this.fonts`, for `fonts` after `const fonts = this.fonts`. */
function originalOf(mention: ts.Expression, depth = 0): ts.Expression {
  const inner = unwrap(mention);
  const value = ts.isIdentifier(inner) ? constantInitializer(declarationOfName(inner)?.parent) : undefined;
  const isAlias =
    value && depth < MAX_ALIASES && (ts.isIdentifier(value) || ts.isPropertyAccessExpression(value));
  return isAlias ? originalOf(value, depth + 1) : inner;
}

const MAX_ALIASES = 4;

/** Whether a mention only gives the collection a second name, whose own mentions are then its accesses. */
function isAliased(mention: ts.Expression): boolean {
  const { parent } = mention;
  return constantInitializer(parent) === mention && ts.isIdentifier((parent as ts.VariableDeclaration).name);
}

/** The last names of what is used as a collection, with those of their aliases and originals. */
function namesAccessedIn(file: ts.SourceFile): Set<string> {
  const names = new Set<string>();
  const add = (expression: ts.Expression): void => {
    const name = nameOf(unwrap(expression));
    if (name) names.add(name.text);
  };
  const aliases: ts.VariableDeclaration[] = [];
  walk(file, (node) => {
    if (ts.isVariableDeclaration(node) && constantInitializer(node)) aliases.push(node);
    if (isAssignment(node) && ts.isArrayLiteralExpression(node.right)) add(node.left);
    if (!isAccess(node) || (ts.isPropertyAccessExpression(node) && !BY_ENTRY.includes(node.name.text)))
      return;
    add(node.expression);
    add(originalOf(node.expression));
  });
  for (const { name } of aliases)
    if (ts.isIdentifier(name) && names.has(nameOf(aliasedBy(name))?.text ?? "")) add(name);
  return names;
}

function aliasedBy(name: ts.Identifier): ts.Expression {
  return originalOf(constantInitializer(name.parent) ?? name);
}

function nameOf(expression: ts.Expression): ts.MemberName | undefined {
  if (ts.isPropertyAccessExpression(expression)) return expression.name;
  return ts.isIdentifier(expression) ? expression : undefined;
}

/** The variables and properties of this name, where they stand as expressions. */
function readsOfName(file: ts.SourceFile, text: string): ts.Expression[] {
  return mentionsOf(file, text).flatMap((name): ts.Expression | [] => {
    const { parent } = name;
    if (ts.isPropertyAccessExpression(parent) && parent.name === name) return parent;
    const { name: declared, propertyName } = parent as ts.BindingElement;
    return ts.isShorthandPropertyAssignment(parent) || (declared !== name && propertyName !== name)
      ? name
      : [];
  });
}

function contentsOf(project: Project, type: ts.Type): Contents | undefined {
  const shape = SHAPES[type.getSymbol()?.name ?? ""];
  const given = shape
    ? project.types.argumentsOf(type).at(-1)
    : (type.getStringIndexType() ?? type.getNumberIndexType());
  const entry = given && withoutNull(given);
  if (!entry || !project.isObject(entry)) return undefined;
  const whole = project.resources.described(entry);
  if (whole) return whole.isHandle ? { shape: shape ?? "record", resource: whole, path: [] } : undefined;
  const fields = entry.isClass() || entry.isUnion() ? [] : entry.getProperties();
  for (const field of fields.filter(({ flags }) => flags & ts.SymbolFlags.Property)) {
    const resource = project.resources.described(project.types.ofSymbol(field));
    if (resource?.isHandle) return { shape: shape ?? "record", resource, path: [field.name] };
  }
  return undefined;
}
