import { checkArgument, invalidArgument } from "../../ownership/arguments.js";

/**
 * Who backs off when two contexts want each other's locks. It is always the younger: under
 * `wait-die` as soon as it would wait for an older one, under `wound-wait` only once an older one waits for it.
 */
export type WwPolicy = "wound-wait" | "wait-die";

/** A family of wound/wait mutexes that may be locked together, in any order. */
export class WwClass {
  readonly name: string;
  readonly policy: WwPolicy;
  #stamps = 0;

  constructor(name: string, policy: WwPolicy = "wound-wait") {
    checkArgument(typeof name === "string", "A WwClass needs a name.");
    checkArgument(
      policy === "wound-wait" || policy === "wait-die",
      'The policy must be "wound-wait" or "wait-die".',
    );
    this.name = name;
    this.policy = policy;
  }

  /**
   * An age: the lower, the older.
   * @internal
   */
  nextStamp(): number {
    return this.#stamps++;
  }
}

/** @internal */
export function checkClass(wwClass: unknown): asserts wwClass is WwClass {
  if (!(wwClass instanceof WwClass)) throw invalidArgument("a WwClass", wwClass, WwClass);
}
