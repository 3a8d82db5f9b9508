// What the methods of the language's own objects do with their contents.
import type { Callee } from "../../frontend/calls/callees.js";
import { isCollection } from "../../frontend/calls/timing.js";

const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

const CHANGES = words(`push pop shift unshift splice sort reverse fill copyWithin set add delete clear
  getOrInsert getOrInsertComputed`);
const CHANGES_ARGUMENT = words("assign defineProperty defineProperties setPrototypeOf set deleteProperty");

/** The result is one of the elements, or a view of the same storage. */
export const GIVES_ELEMENT = words("get at find findLast subarray");
/** The result is a new collection of the same elements. */
export const COPIES = words(`slice filter concat flat values keys entries toSorted toReversed toSpliced with
  toArray take drop sort reverse`);
/** The first parameter of the callback is an element. */
export const VISITS = words("forEach map flatMap filter find findLast findIndex findLastIndex some every");

export function changesReceiver(callee: Callee): boolean {
  const { standard, name } = callee;
  if (standard === "Date" || standard === "DataView") return name.startsWith("set");
  return isCollection(callee) && CHANGES.has(name);
}

/** `Object.assign(target, …)`, `Reflect.set(target, …)` and their like. */
export function changesFirstArgument({ standard, name, receiver }: Callee): boolean {
  const isReflection = standard === "ObjectConstructor" || (standard === "" && receiver !== undefined);
  return isReflection && CHANGES_ARGUMENT.has(name);
}

/** `Object.values(from)`, `Array.from(from)` or `new Map(from)`. */
export function copiesFirstArgument({ standard, name }: Callee): boolean {
  if (standard === "ObjectConstructor") return name === "values" || name === "entries";
  if (standard === "ArrayConstructor") return name === "from";
  return standard === "MapConstructor" || standard === "SetConstructor";
}
