// Syntax nodes in the form of version 6. A node of version 7 decodes a property each time that it is read, and has
// every property whatever its kind, so the tree is copied: the larger lists one at a time, when first read.
import type * as Ast from "typescript-7/ast";
import { cached } from "../../../base/collections.js";
import { asWritten, isFromComment, kindOf, read } from "./differences.js";
import { ast } from "./package.js";
import { type Shape, shapesByName } from "./shapes.js";

export type List = Node[] & { pos: number; end: number };
type Fields = Record<string, unknown>;

const NO_PROPERTIES: Shape = { children: [], values: [], takesJSDoc: false };
/** Lists that are absent unless something is written in them. */
const OPTIONAL_LISTS: readonly string[] = ["modifiers", "typeParameters", "typeArguments", "heritageClauses"];
/** No kind has two of these. Most signatures of a declaration file are read only for their names and results. */
const LAZY_LISTS: readonly string[] = ["statements", "members", "parameters"];

export class Node {
  declare readonly kind: Ast.SyntaxKind;
  declare readonly parent: Node;
  declare readonly flags: Ast.NodeFlags;
  declare readonly pos: number;
  declare readonly end: number;
  /** The compiler's own node, which is what its checker is asked about. */
  declare readonly remote: Ast.Node;
  /** Only on the kinds that take JSDoc. */
  declare readonly jsDoc?: readonly Node[];

  /** The predicates of version 7 read this. */
  get modifierFlags(): Ast.ModifierFlags {
    return (this.remote as Ast.Node & { modifierFlags: Ast.ModifierFlags }).modifierFlags;
  }

  getSourceFile(): Node {
    let node: Node = this.parent ?? this;
    while (node.parent) node = node.parent;
    return node;
  }

  getStart(_file?: unknown, includeJSDoc?: boolean): number {
    return this.remote.getStart(undefined, includeJSDoc);
  }

  getFullStart(): number {
    return this.pos;
  }

  getEnd(): number {
    return this.end;
  }

  getText(): string {
    return this.remote.getText();
  }

  getChildren(): Node[] {
    return this.remote.getChildren().flatMap((child) => this.#copyOf(asWritten(child)) ?? []);
  }

  getFirstToken(): Node | undefined {
    return this.#copyOf(this.remote.getFirstToken());
  }

  getLastToken(): Node | undefined {
    return this.#copyOf(this.remote.getLastToken());
  }

  forEachChild<T>(visit: (node: Node) => T, visitList?: (list: List) => T): T | undefined {
    return forEachChild(this, visit, visitList);
  }

  #copyOf(remote: Ast.Node | undefined): Node | undefined {
    return remote && copyIn(this.getSourceFile(), remote);
  }
}

export function forEachChild<T>(
  node: Node,
  visit: (node: Node) => T,
  visitList?: (list: List) => T,
): T | undefined {
  for (const key of kinds[node.kind]?.shape.children ?? []) {
    const child = (node as unknown as Fields)[key] as Node | List | undefined;
    if (child === undefined) continue;
    let result: T | undefined;
    if (!Array.isArray(child)) result = visit(child);
    else if (visitList) result = visitList(child);
    else for (let at = 0; at < child.length && !result; at++) result = visit(child[at] as Node);
    if (result) return result;
  }
  return undefined;
}

interface Kind {
  readonly shape: Shape;
  readonly Class: new () => Node;
  /** The children that are copied with the node. */
  readonly eager: readonly string[];
}

let kinds: readonly Kind[] = [];

/** Gives each kind a class, so that `"name" in node` means what it does in version 6. */
export function defineKinds(): void {
  const shapes = new Map([...shapesByName()].map(([name, shape]) => [ast.SyntaxKind[name], shape]));
  const byShape = new Map<Shape, Kind>();
  kinds = Array.from({ length: ast.SyntaxKind.Count + 1 }, (_, kind: Ast.SyntaxKind) => {
    const shape = shapes.get(kind === ast.SyntaxKind.Count ? ast.SyntaxKind.JSDocUnknownTag : kind);
    return cached(byShape, shape ?? NO_PROPERTIES, () => defineKind(shape ?? NO_PROPERTIES));
  });
}

function defineKind(shape: Shape): Kind {
  const Class = class extends Node {};
  const lazy: readonly string[] = shape.children.filter((key) => LAZY_LISTS.includes(key));
  for (const key of lazy) {
    Object.defineProperty(Class.prototype, key, {
      get(this: Node & { list?: List }) {
        return (this.list ??= copyProperty(this, key) as List);
      },
    });
  }
  if (shape.takesJSDoc) {
    Object.defineProperty(Class.prototype, "jsDoc", {
      get(this: Node & { comments?: readonly Node[] }) {
        if (!(this.flags & ast.NodeFlags.HasJSDoc)) return undefined;
        return (this.comments ??= this.remote.jsDoc?.map((comment) => copy(comment, this)));
      },
    });
  }
  return { shape, Class, eager: shape.children.filter((key) => !lazy.includes(key)) };
}

/** The copy of a node's child or list of children. */
export function copyProperty(owner: Node, key: string): Node | List | undefined {
  const pending: Node[] = [];
  const value = startProperty(owner, key, pending);
  finish(pending);
  return value;
}

function copy(remote: Ast.Node, parent: Node): Node {
  const pending: Node[] = [];
  const node = start(remote, parent, pending);
  finish(pending);
  return node;
}

/** A node without its children yet. There is no recursion, as generated code nests very deeply. */
function start(remote: Ast.Node, parent: Node, pending: Node[]): Node {
  const kind = kindOf(remote, parent);
  const { Class, shape, eager } = kinds[kind] as Kind;
  const node = new Class();
  const fields = node as unknown as Fields;
  fields.kind = kind;
  fields.parent = parent;
  fields.flags = remote.flags;
  fields.pos = remote.pos;
  fields.end = remote.end;
  fields.remote = remote;
  for (const key of shape.values) fields[key] = read(remote, key);
  if (eager.length > 0) pending.push(node);
  return node;
}

function finish(pending: Node[]): void {
  for (let node; (node = pending.pop());) {
    for (const key of (kinds[node.kind] as Kind).eager)
      (node as unknown as Fields)[key] = startProperty(node, key, pending);
  }
}

function startProperty(owner: Node, key: string, pending: Node[]): Node | List | undefined {
  const value = read(owner.remote, key) as Ast.Node | Ast.NodeArray<Ast.Node> | undefined;
  if (value === undefined) return undefined;
  // What a comment declares is no part of the file's tree, but is whole in itself.
  const keepsAll = isFromComment(owner as unknown as Ast.Node);
  if (!Array.isArray(value)) {
    const child = keepsAll ? (value as Ast.Node) : asWritten(value as Ast.Node);
    return child && start(child, owner, pending);
  }
  const remotes = value as Ast.NodeArray<Ast.Node>;
  // An array that grows by `push` would keep room for 16 more.
  const list = new Array<Node>(remotes.length) as List;
  let length = 0;
  for (let at = 0; at < list.length; at++) {
    const child = keepsAll ? remotes[at] : asWritten(remotes[at] as Ast.Node);
    if (child) list[length++] = start(child, owner, pending);
  }
  list.length = length;
  if (list.length === 0 && remotes.length > 0 && OPTIONAL_LISTS.includes(key)) return undefined;
  list.pos = remotes.pos;
  list.end = remotes.end;
  return list;
}

const found = new WeakMap<Ast.Node, Node>();

/** The copy of one of the compiler's nodes. One that is not in the tree, such as a keyword, gets a copy of its own. */
export function copyIn(file: Node, remote: Ast.Node): Node {
  const way: Ast.Node[] = [];
  let node: Node | undefined;
  for (let step = remote; step.parent && !(node = found.get(step)); step = step.parent) {
    if (step === remote || (asWritten(step) ?? step) === step) way.push(step);
  }
  node ??= file;
  for (const step of way.toReversed()) {
    const isIt = (child: Node): boolean => child.remote === step;
    const parent: Node = node;
    node =
      forEachChild(
        parent,
        (child) => (isIt(child) ? child : undefined),
        (list) => near(list, step.pos).find(isIt),
      ) ??
      parent.jsDoc?.find(isIt) ??
      copy(step, parent);
    found.set(step, node);
  }
  return node;
}

/** The nodes of a list that begin at `pos`. There are several only after a syntax error. */
function near(list: List, pos: number): Node[] {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((list[middle] as Node).pos < pos) low = middle + 1;
    else high = middle;
  }
  while (list[high]?.pos === pos) high++;
  return list.slice(low, high);
}
