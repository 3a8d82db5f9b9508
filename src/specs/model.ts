/**
 * The form of a model: the tags that a library would carry if we could edit it. Built-in models and those in
 * `settings.tenure` share it.
 *
 * A subject is `"this"`, a parameter's name, its position (`"0"`) or `"last"` for the last argument, and may go
 * on with property names: `"1.transfer.*"` is each element of the `transfer` property of the second argument.
 * A rest parameter stands for all of its arguments.
 */
export interface Model {
  readonly name: string;
  /**
   * Where the declarations are: package names, ambient modules (`"node:fs"`), `"lib"` for TypeScript's own
   * libraries, or the ends of file paths (`"./src/lock.ts"`). Without it, names match anywhere.
   */
  readonly from?: readonly string[];
  /** Classes, interfaces and type aliases by name. Subtypes inherit the entry. */
  readonly types?: Readonly<Record<string, TypeModel>>;
  /** `"*"` is every function that has no entry. */
  readonly functions?: Readonly<Record<string, MemberModel>>;
}

export interface TypeModel {
  /** Matches every declared (bodiless) type that has all these members, whatever its name. */
  readonly has?: readonly string[];
  /** The methods that release an instance. `"()"` is a call of the value itself. */
  readonly resource?: readonly string[];
  /** A second release is harmless. */
  readonly idempotent?: boolean;
  /** When a missing release is a leak. `"if-released"`: only if another path releases it. Default `"always"`. */
  readonly leak?: "always" | "if-released" | "never";
  /** Members that may be used after release. `"*"` is all of it. */
  readonly inert?: readonly string[];
  /** How to release an instance, as a message says it: "Call `clearTimeout()`". */
  readonly advice?: string;
  /** A new instance holds nothing until it is used. */
  readonly empty?: boolean;
  /** It may be meant to last as long as the process, so code that runs only once need not release it. */
  readonly longLived?: boolean;
  /** It never ends by itself, so a `cleansUp` callback has to release it, whatever `leak` says. */
  readonly lasting?: boolean;
  /** To hand on something that is borrowed from it hands it on too, as a page leads back to its browser. */
  readonly heldByBorrows?: boolean;
  /** A property of the object that gave the instance, which is true until the instance is released. */
  readonly sourceFlag?: string;
  /**
   * Instances are locks. Only the same instance of a `"mutex"` or a `"pool"` counts as nested. Two `"classed"`
   * or `"spin"` locks of one class need a subclass. A `"counting"` lock may be taken again.
   */
  readonly lock?: LockKind;
  /**
   * The JavaScript beside the declaration file says which arguments are taken by value: those on which a
   * function calls the method of this name. The others are borrowed.
   */
  readonly consumedVia?: string;
  /** With `consumedVia`: the function to which that JavaScript gives a list of instances that it takes by value. */
  readonly elementsConsumedVia?: string;
  /**
   * Methods and properties, static ones too. `"new"` is the constructor, `"[dispose]"` and `"[asyncDispose]"`
   * are the two symbols, and `"*"` is every method that has no entry.
   */
  readonly members?: Readonly<Record<string, MemberModel>>;
}

export type LockKind = "mutex" | "pool" | "classed" | "spin" | "counting";

export interface MemberModel {
  /** Dead after the call. */
  readonly consumes?: readonly string[];
  /** Dead after the call because it was transferred, whatever its type. */
  readonly transfers?: readonly string[];
  /** Released, which is harmless any number of times and leaves it usable, as a timer is once it is cleared. */
  readonly ends?: readonly string[];
  /** Stored: the caller need not release it, and may still use it. */
  readonly keeps?: readonly string[];
  /** `keeps` holds only if one of these subjects is its constant: `{ "0.autoClose": true }`. */
  readonly keepsIf?: Readonly<Record<string, string | boolean>>;
  /** Stored, and dropped some day with no release, as by a cache. */
  readonly evicts?: readonly string[];
  /** Only borrowed. With `consumes`, `transfers`, `keeps` or `uses`, parameters not named are borrowed too. */
  readonly uses?: readonly string[];
  /** Copied, which a pinned value must not be. */
  readonly copies?: readonly string[];
  /** What was borrowed from it is stale after the call. */
  readonly invalidates?: readonly string[];
  /** The release that this member performs is harmless on a released value. */
  readonly idempotent?: boolean;
  /** After the release that this member performs, any other is harmless. */
  readonly final?: boolean;
  /** May be used after release. */
  readonly inert?: boolean;
  /** It takes what it needs before it returns, so its promise does not need its operands. */
  readonly snapshots?: boolean;
  /** It only looks at its arguments, but calls this method of those that have it. */
  readonly invokes?: string;
  /** It opens its receiver, which holds nothing if that fails. */
  readonly opens?: boolean;
  /** Only under `strict`: its owned result must always be released, or what it `invalidates` is stale. */
  readonly strict?: boolean;

  /** The caller owns the (awaited) result, or the part of it at this path, such as `"1"` in a tuple. */
  readonly owned?: boolean | string;
  /** The entry of this model's `types` that describes the owned result, where its own type says nothing, or the state entered. */
  readonly as?: string;
  /** The owned result is released with this subject, so a function that releases that need not release it. */
  readonly endsWith?: string;
  /** The caller does not own the result. With a subject, the result lives only as long as that does. */
  readonly borrowed?: boolean | string;
  /** The result is the same resource as this subject, as a typed array is its buffer. */
  readonly aliases?: string;
  /** `aliases` holds only if the subject's type has one of these names. */
  readonly aliasesIf?: readonly string[];
  /** The alias is not the result, but the part of it at this path. */
  readonly aliasesAt?: string;
  /** The result must stay in place. */
  readonly pinned?: boolean;

  /** Callbacks that run, and are waited for, before the call returns or settles. */
  readonly calls?: readonly string[];
  /** As `calls`, and the callback's arguments are valid only until it ends. */
  readonly lends?: readonly string[];
  /** Callbacks that own the resources that they are given: `"0.output"`. */
  readonly gives?: readonly string[];
  /** Callbacks whose result the callee releases. */
  readonly takesResultOf?: readonly string[];
  /** Callbacks that return a function, which must release what they acquired. */
  readonly cleansUp?: readonly string[];
  /** Callbacks that run once, later, as tasks of their own. */
  readonly defers?: readonly string[];
  /** Callbacks that run later, any number of times. */
  readonly repeats?: readonly string[];
  /** `true`: known to throw. `false`: neither throws nor rejects, except that a timer (`defers`) may be aborted. */
  readonly throws?: boolean;
  /** Ends the process, so nothing leaks. */
  readonly exits?: boolean;

  /** Begins a transaction on this subject, which must be committed or rolled back on every path. */
  readonly begins?: string;
  /** Ends the subject's transaction, or the subject if it is one. If this fails, it may still be rolled back. */
  readonly commits?: string;
  readonly rollsBack?: string;
  /** The subject is SQL that `this` runs, which may begin, commit or roll back. */
  readonly sql?: string;
  /** Puts this subject in `state`. A function that takes it out again must do so on every path. */
  readonly enters?: string;
  readonly leaves?: string;
  /** The entry of this model's `types` that describes the state. */
  readonly state?: string;
  /** There is one state for each spelling of these arguments. */
  readonly per?: readonly string[];

  readonly acquires?: AcquireModel;
  readonly releases?: string;
  readonly requires?: readonly string[];
  readonly excludes?: readonly string[];
  readonly unlocks?: string;
  readonly waits?: string;
  /** The result of the wait must not be ignored. */
  readonly outcome?: boolean;
  readonly sleeps?: boolean;
  readonly backsOff?: boolean;
  readonly retries?: string;

  /** Entries that take the place of this one at some calls. The first that applies wins. */
  readonly cases?: readonly CaseModel[];
}

/** It applies where all its conditions hold. */
export interface CaseModel {
  /** The receiver is declared as the result of this function or class, whose arguments the other conditions are about. */
  readonly madeBy?: string;
  /** The subject is written, and is no falsy constant. */
  readonly given?: string;
  /** The subjects are seen to be left out. */
  readonly without?: readonly string[];
  /** The subject is a function. */
  readonly callback?: string;
  /** One of the subjects is its constant. */
  readonly is?: Readonly<Record<string, string | boolean>>;
  /** A `for await` loop, or an awaited call that `ends` it, reads the result and does not use the operands. */
  readonly iterated?: boolean;
  /** The call stands directly in an async function, or in a callback that `cleansUp`. */
  readonly within?: "async" | "cleansUp";
  /** The (awaited) result is not used. */
  readonly discarded?: boolean;
  /** The program calls a function of this name somewhere, as it does to switch a library into another mode. */
  readonly programCalls?: string;
  readonly then: MemberModel;
}

export interface AcquireModel {
  /** The subject that is the lock. */
  readonly lock: string;
  /** The subject is a constant string that names the lock. */
  readonly named?: boolean;
  /** The subject that is the key, if the lock is one for each key. */
  readonly key?: string;
  readonly shared?: boolean;
  /** It does not wait. */
  readonly try?: boolean;
  /** It is shared if the subject is this constant: `{ "1.mode": "shared" }`. */
  readonly sharedIf?: Readonly<Record<string, string | boolean>>;
  /** It does not wait if one of the subjects is its constant: `{ "1.ifAvailable": true }`. */
  readonly tryIf?: Readonly<Record<string, string | boolean>>;
  /** The lock is given back before the call settles, though the type has a method that `releases` it. */
  readonly brief?: boolean;
  /** `this` is the lock at which the chain of calls starts, as `db` is in `db("users").first()`. */
  readonly chained?: boolean;
  /** A chain with a call of one of these names takes no lock. */
  readonly unless?: readonly string[];
  /** It takes no lock if this subject is given, as a query takes no connection if it is given a transaction. */
  readonly unlessGiven?: string;
  /** The class or function that makes such pools. If the program makes only one, every call is on that. */
  readonly sole?: string;
  readonly subclass?: string;
  readonly context?: string;
}
