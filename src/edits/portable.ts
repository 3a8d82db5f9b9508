// Carries plain data from one program to a later one. A node in it travels as the way down to it from its anchor,
// which leads to it for as long as the part is the same or, outside all bodies, its surface.
import ts from "typescript";
import { cached } from "../collections.js";
import { hasBody } from "../syntax.js";
import { anchorAround, type Part, partsOf } from "./parts.js";
import type { Surface } from "./surface.js";

/** Gives the data with the nodes of a later program, or `undefined` if one of them has been edited. */
export type Parcel<T> = (program: ts.Program) => T | undefined;

/** By the key of its question. */
export type Answers = Map<string, Parcel<unknown>>;

class Address {
  constructor(readonly find: (program: ts.Program) => ts.Node | undefined) {}
}

/** `data` is made of arrays, object literals, nodes and primitives. */
export function parcelOf<T>(data: T): Parcel<T> {
  const packed = replacing(data, (object) => (isNode(object) ? addressOf(object) : object));
  return packed === data ? constant(data) : unpacker(packed as T);
}

function constant<T>(data: T): Parcel<T> {
  return () => data;
}

/** A function apart, so that the closure does not hold on to the original nodes. */
function unpacker<T>(packed: T): Parcel<T> {
  return (program) => {
    let isWhole = true;
    const data = replacing(packed, (object) => {
      const node = object instanceof Address ? object.find(program) : undefined;
      isWhole &&= node !== undefined;
      return node;
    });
    return isWhole ? (data as T) : undefined;
  };
}

/** The data that is known to have no node in it, such as a model, which many answers share. */
const nodeless = new WeakSet<object>();

/** Replaces the instances of classes in some data. What has none is not copied, and what is shared stays shared. */
function replacing(data: unknown, replace: (instance: object) => unknown): unknown {
  if (typeof data !== "object" || data === null) return data;
  const copies = new Map<object, unknown>();
  const copy = (value: unknown): unknown =>
    typeof value === "object" && value !== null && !nodeless.has(value)
      ? cached(copies, value, () => copyOf(value))
      : value;
  const copyOf = (object: object): unknown => {
    const isArray = Array.isArray(object);
    if (!isArray && Object.getPrototypeOf(object) !== Object.prototype) return replace(object);
    const entries = Object.entries(object);
    if (entries.every(([, value]) => copy(value) === value)) {
      nodeless.add(object);
      return object;
    }
    return isArray ? object.map(copy) : Object.fromEntries(entries.map(([key, value]) => [key, copy(value)]));
  };
  return copy(data);
}

function isNode(object: object): object is ts.Node {
  return "getSourceFile" in object;
}

function addressOf(node: ts.Node): Address {
  const file = node.getSourceFile();
  // Declaration files are large, and seldom change.
  const anchor = file.isDeclarationFile ? undefined : anchorAround(node);
  if (!anchor) return unlessReplaced(file, node);
  const path: number[] = [];
  let isInBody = false;
  for (let inner = node; inner !== anchor.node; inner = inner.parent) {
    path.push(childrenOf(inner.parent).indexOf(inner));
    isInBody ||= hasBody(inner.parent) && inner.parent.body === inner;
  }
  return below(file.fileName, isInBody ? anchor.part : anchor.part.surface, anchor.index, path.reverse());
}

function unlessReplaced(file: ts.SourceFile, node: ts.Node): Address {
  return new Address((program) => (program.getSourceFile(file.fileName) === file ? node : undefined));
}

function below(fileName: string, home: Part | Surface, index: number, path: readonly number[]): Address {
  return new Address((program) => {
    const file = program.getSourceFile(fileName);
    const anchor = file && partsOf(file).anchorsOfParts.get(home)?.[index];
    return path.reduce((node, at) => node && childrenOf(node)[at], anchor);
  });
}

function childrenOf(node: ts.Node): ts.Node[] {
  const children: ts.Node[] = [];
  ts.forEachChild(node, (child) => void children.push(child));
  return children;
}
