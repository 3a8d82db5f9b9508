// The vocabulary of the lock analysis: what a routine holds, and what it does that matters to a holder.
import type ts from "typescript";
import type { OptionalArgument } from "../../frontend/contracts/contract.js";
import type { LockRef } from "../../frontend/locks/identity.js";
import type { WrittenCondition } from "../../frontend/syntax/conditions.js";

export interface Mode {
  readonly lock: LockRef;
  readonly shared: boolean;
  /** 0 by default. `undefined` if it is not a constant. */
  readonly subclass: number | undefined;
  /** Taken through a wound/wait context. */
  readonly inContext: boolean;
  /** Taken without waiting, so perhaps not at all. */
  readonly isTry: boolean;
  /** It comes from a function that does not always take it, and may not have this time. */
  readonly isOptional?: boolean;
}

export interface Hold extends Mode {
  /** Where it was taken. */
  readonly node: ts.Node;
  /** It is held on some path, as far as can be seen. Otherwise it went to code that may have released it. */
  readonly isCertain: boolean;
  /** It is held, or may be, on every path. */
  readonly onEveryPath: boolean;
  /** It is held when a call starts, but may be let go once the call first waits. */
  readonly isBrief?: boolean;
  /** Its guard is an operand of the operation. */
  readonly isOperand?: boolean;
  /** The operation releases it, or arranges for that. */
  readonly endsHere?: boolean;
}

/** A parameter whose value decides whether an event is done, and what has to hold for that. */
export interface Dependence {
  readonly parameter: ts.ParameterDeclaration;
  readonly condition: WrittenCondition;
}

interface EventBase {
  /** Where it happens, at the end of any calls. */
  readonly node: ts.Node;
  /** It happens before the call returns, so a caller that does not wait is affected too. */
  readonly isSync: boolean;
  readonly dependsOn?: readonly Dependence[];
  /** A pool is asked only if all of these are left out. */
  readonly unlessGiven?: readonly OptionalArgument[];
}

export interface Take extends EventBase, Mode {
  readonly kind: "take";
}

/** A lock taken under another, where a caller's arguments decide which they are. */
export interface Pair extends EventBase, Mode {
  readonly kind: "pair";
  readonly held: Hold;
}

/** A call of the parameter `callback`, under these locks. */
export interface Run extends EventBase {
  readonly kind: "run";
  readonly callback: ts.Node;
  readonly holds: readonly Hold[];
  /** The routine is not over until the callback's promise has settled. */
  readonly isWaitedFor: boolean;
  readonly lock?: undefined;
}

interface Simple extends EventBase {
  readonly kind:
    /** A call whose contract says that `lock` must not be held. */
    | "exclude"
    /** A condition wait, or a call that blocks the thread. Each gives up `lock` meanwhile, if that is known. */
    | "wait"
    | "sleep"
    /** It may throw an error that has to reach the function that retries. */
    | "backOff";
  readonly lock?: LockRef;
}

/** Something that a routine does, itself or through calls. */
export type LockEvent = Take | Pair | Run | Simple;

export function takes(event: LockEvent): event is Take | Pair {
  return event.kind === "take" || event.kind === "pair";
}

/** A lock that is held throughout. */
export function holdOf({ lock, shared, subclass, inContext, isTry }: Mode, node: ts.Node): Hold {
  return { lock, shared, subclass, inContext, isTry, node, isCertain: true, onEveryPath: true };
}

export function brief(hold: Hold): Hold {
  return { ...hold, isBrief: true };
}

export function uncertain(hold: Hold): Hold {
  return { ...hold, isCertain: false };
}

/** Whether a lock is surely still held when an event is done. */
export function lastsUntil({ isCertain, isBrief }: Hold, { isSync }: LockEvent): boolean {
  return isCertain && (isSync || !isBrief);
}
