// What running some code does to a value that it is given. Contracts, the standard library and summaries all
// answer in this form.
import type ts from "typescript";

/** The fates that a value can meet, as bits. No bit at all means that the code never ends that way. */
export const LIVE = 1;
export const RELEASED = 2;
export const HANDED = 4;
/** It went to code that cannot be seen. */
export const DOUBT = 8;

/** Besides an argument's position and `THIS`, where an output can be. */
export const RESULT = -10;
export const ELSEWHERE = -11;
/** The operand that is the called function itself. */
export const CALLEE = -12;

/** A place in which the code leaves the value, or something that needs it. */
export interface Output {
  readonly index: number;
  readonly keys: readonly string[];
  readonly kind: RefKind;
  readonly maybe?: boolean;
  /** The kind is final. Otherwise `value` means whatever the operand was. */
  readonly direct?: boolean;
  /** What put it there. */
  readonly node?: ts.Node;
}

export interface Effect {
  /** It looks at the value at all. */
  readonly touches: boolean;
  /** The fates on returning, and on throwing. */
  readonly normal: number;
  readonly thrown: number;
  readonly verb?: Verb;
  readonly outputs: readonly Output[];
  /** The promise that it returns still needs the value. */
  readonly late?: boolean;
  /** What it does happens after it has returned, unless it is awaited. */
  readonly deferred?: boolean;
  /** The property that held the value may now hold another. */
  readonly overwrites?: boolean;
  /** Borrows of the value are stale afterwards. */
  readonly invalidates?: boolean;
  /** It takes the lock whose being held is the value, so that a later unlock is not of this hold. */
  readonly retakes?: boolean;
  /** Borrows of the value no longer depend on it. */
  readonly freesBorrows?: boolean;
  /** Mixed fates are separate paths, and not a choice that the caller knows more about. */
  readonly exact?: boolean;
}

export const IGNORES: Effect = { touches: false, normal: LIVE, thrown: 0, outputs: [] };
export const USES: Effect = { ...IGNORES, touches: true };
export const TAKES: Effect = { ...USES, normal: HANDED };
export const MAY_TAKE: Effect = { ...USES, normal: DOUBT };

export function kills(verb: Verb): Effect {
  return { ...USES, normal: RELEASED, verb };
}

/** Whether the code may release the value, or pass it on. */
export function mayDispose({ normal, thrown }: Effect): boolean {
  return ((normal | thrown) & ~LIVE) !== 0;
}

/** What goes wrong when code is given a dead value. */
export interface Misuse {
  readonly kind: "use" | "second-release";
  /** It happens before any branch. */
  readonly sure: boolean;
}

export function isMixed(fates: number): boolean {
  return (fates & (fates - 1)) !== 0;
}

/** It may be released, at a time or on paths that are not known. */
export const MAY_RELEASE: Effect = { ...TAKES, normal: RELEASED | HANDED };

export type RefKind =
  /** The slot holds the value itself. */
  | "value"
  /** It holds an object that lives only as long as the value. */
  | "borrow"
  /** It holds a borrow that has been invalidated. */
  | "stale"
  /** It holds a pending promise whose work needs the value. */
  | "promise"
  /** It holds a function or generator that needs the value. */
  | "closure"
  /** It holds a function that may release the value. */
  | "releaser"
  /** It holds a promise that releases the value if it fulfils. */
  | "settles";

/** A value that has `ended` owes nothing more, and may still be used. */
export type Verb = "released" | "ended" | "moved" | "transferred" | "consumed";
