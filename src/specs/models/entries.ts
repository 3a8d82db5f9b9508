// Entries that several models share.
import type { MemberModel, TypeModel } from "../model.js";

/** The same entry under each name. */
export function each<Entry>(names: readonly string[], entry: Entry): Record<string, Entry> {
  return Object.fromEntries(names.map((name) => [name, entry]));
}

/** Borrows every argument for the call. */
export const BORROWS: MemberModel = { uses: [] };

/** Only looks at its arguments, which may have been released. */
export const LOOKS: MemberModel = { uses: [], inert: true };

/** Borrows every argument, and the caller owns the result. */
export const CREATES: MemberModel = { uses: [], owned: true };

/** The result is the receiver, or stands for it. */
export const SAME: MemberModel = { aliases: "this" };

/** Borrows every argument, and the result lives only as long as the receiver. */
export const PART: MemberModel = { uses: [], borrowed: "this" };

/** A value that is often left alone with no harm, and that nothing breaks on once it has been released. */
export function optional(resource: readonly string[], more: TypeModel = {}): TypeModel {
  return { resource, idempotent: true, leak: "if-released", inert: ["*"], ...more };
}

/** Waits for the lock and runs the first argument under it. */
export const RUNS_LOCKED: MemberModel = { acquires: { lock: "this" }, calls: ["0"] };

/** Waits for the lock, and has given it back when it settles. */
export const LOCKS_BRIEFLY: MemberModel = { acquires: { lock: "this", brief: true } };

/** Waits for a lock that has no guard, and cannot reject. */
export const LOCKS: MemberModel = { acquires: { lock: "this" }, throws: false };

export const TRIES_LOCK: MemberModel = { acquires: { lock: "this", try: true }, throws: false };

export const UNLOCKS: MemberModel = { releases: "this", throws: false };

export const NEVER_THROWS: MemberModel = { throws: false };

/** What is harmless on an `EventEmitter` that has been released. */
export const LISTENER_REMOVAL: readonly string[] = ["off", "removeListener", "removeAllListeners"];

/** TypeScript's own libraries, the packages that stand in for them, and Node's copies of web globals. */
export const PLATFORM: readonly string[] = [
  "lib",
  "@types/node",
  "@types/web",
  "@types/webworker",
  "@types/serviceworker",
  "@types/dom-webcodecs",
];

/** Takes a connection of the pool at which its chain of calls starts, for as long as the query runs. */
export const QUERIES_POOL: MemberModel = { acquires: { lock: "this", brief: true, chained: true } };

/** The same for a pool that no transaction can stand in for, and that `maker` makes. */
export function queriesPoolOf(maker: string): MemberModel {
  return { acquires: { lock: "this", brief: true, chained: true, sole: maker } };
}

/** Opens a connection, again if it has been closed. */
export const CONNECTS: MemberModel = { opens: true, inert: true };

/** From here on the receiver is meant to stay open, as a connection is that waits for messages. */
export const STAYS_OPEN: MemberModel = { keeps: ["this"] };
