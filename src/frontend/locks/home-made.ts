// A project's own lock, known under any name by what its body does: it is a chain of promises, or a flag. This reads
// syntax alone, and misses a lock whose waiting is done by other code.
import ts from "typescript";
import { cached } from "../../base/collections.js";
import { type CallSite, namesOf } from "../outline/file-names.js";
import { type FunctionNode, hasBody, parametersOf, spellingOf, unwrap } from "../syntax/nodes.js";
import { chainIn } from "./chain-locks.js";
import { flagIn } from "./flag-locks.js";
import type { StateUse } from "./state-uses.js";
import { isMentionOf, mayWait, WAITS } from "./waits.js";

export interface HomeMadeLock {
  /** The field or variable that is the chain or the flag. */
  readonly state: string;
  /** The positions of the parameter that chooses among many locks, and of the one that runs under the lock. */
  readonly key?: number;
  readonly task?: number;
  readonly isCounting?: boolean;
  /** The methods beside it that give the lock back. */
  readonly unlocks?: readonly string[];
}

const MAX_CALLS = 16;

const byRoutine = new WeakMap<FunctionNode, HomeMadeLock | undefined>();

/** The lock that a function takes. */
export function lockTakenBy(routine: ts.Node): HomeMadeLock | undefined {
  if (!hasBody(routine) || !mayWait(routine) || !mayKeepTurns(routine)) return undefined;
  return cached(byRoutine, routine, () => chainIn(routine) ?? flagIn(routine));
}

/** A lock is a short function with a name, which makes a promise or waits in a loop. */
function mayKeepTurns(routine: FunctionNode): boolean {
  const { name, calls } = namesOf(routine);
  if (name === undefined || calls.length > MAX_CALLS) return false;
  const { body } = routine;
  const waits = ({ name = "" }: CallSite): boolean => WAITS.includes(name) || name === "push";
  return calls.some(waits) || (ts.isBlock(body) && body.statements.some(ts.isWhileStatement));
}

/** A table is a lock for each key, if a parameter is the key. */
export function withKey(
  routine: FunctionNode,
  { key }: StateUse,
  lock: HomeMadeLock,
): HomeMadeLock | undefined {
  if (!key) return lock;
  const index = parametersOf(routine).findIndex(({ name }) => isMentionOf(unwrap(key), spellingOf(name)));
  return index < 0 ? undefined : { ...lock, key: index };
}
