import { captureStack } from "../stack.js";
import { OneShot } from "./one-shot.js";

const names = new WeakMap<object, string>();
const oneShots = new WeakMap<object, OneShot>();
let unknown = 0;

/**
 * Puts a new lock in the class of that name, or else in that of the place that is constructing `owner`.
 * @internal
 */
export function classify(lock: object, name: string | undefined, owner: object): void {
  names.set(lock, name ?? creationSite(owner));
}

/** @internal */
export function classifyOneShot(work: object, label: string): void {
  names.set(work, label);
  oneShots.set(work, new OneShot());
}

/** @internal */
export function classOf(lock: object): string {
  let name = names.get(lock);
  if (name === undefined) {
    // It was made before the validator started, so its site is lost, and it is a class of its own.
    name = (lock as { name?: string }).name ?? `unnamed lock ${++unknown}`;
    names.set(lock, name);
  }
  return name;
}

/** @internal */
export function oneShotOf(lock: object): OneShot | undefined {
  return oneShots.get(lock);
}

/** The first call outside the object's constructors, those of a subclass included. */
function creationSite(owner: object): string {
  const [site = ""] = captureStack(owner.constructor)().split("\n");
  const place = /\((.*)\)$/.exec(site)?.[1] ?? site.replace(/^\s*at /, "");
  return place ? `lock made at ${place}` : `unnamed lock ${++unknown}`;
}
