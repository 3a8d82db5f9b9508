// Guesses about locks. A name in a condition is matched as its words, in lower case.
import type { Guess } from "./guess.js";

export const LOCK_GUESSES = {
  "lock-type": {
    when: "A type is named as a lock, and its methods cannot be read as one",
    then: "It is a lock if it has a lock's usual methods.",
    names: /(?:^|[a-z])(?:Mutex|Lock|Semaphore)$/,
  },
  "semaphore-type": {
    when: "Such a type is named as a semaphore",
    then: "It lets several tasks in, unless it is made with the constant 1.",
    names: /Semaphore$/,
  },
  "shared-lock-type": {
    when: "Such a type is named as a lock that can be taken twice",
    then: "It is left alone.",
    names: /Re[eE]ntrant|Recursive|Read|R[wW]|Shared|Keyed|File|Wake/,
  },
  "lock-method": {
    when: "Such a type has a method that is named as locking, and takes no key",
    then: "It takes the lock, and gives a guard or a function that unlocks, or nothing.",
    names: ["acquire", "lock", "acquireLock"],
  },
  "unlock-method": {
    when: "Such a type has a method that is named as unlocking",
    then: "It gives the lock back.",
    names: ["release", "unlock", "releaseLock"],
  },
  "exclusive-method": {
    when: "Such a type has a method that is named as running a callback alone",
    then: "It runs the callback under the lock.",
    names: ["runExclusive", "withLock"],
  },
  "locking-call": {
    when: "A function unlocks a lock with no guard, after a call on it that is named as locking",
    then: "It gives back what it took, so the lock does not pass between tasks.",
    names: /^(?:try)?(?:acquire|lock)(?![a-z])/i,
  },
  "guard-method": {
    when: "A parameter is a resource that is released by calling it, or by a method named as unlocking",
    then: "It is the guard of a lock that is held.",
    names: ["unlock"],
  },
  "lock-state": {
    when: "A condition reads a name that says whether, or by whom, a lock is held",
    then: "The code under it allows for a caller that holds the lock.",
    names:
      /\b(?:(?:un)?locked|held|holds|holding|holder|re ?entr\w+|get store|(?:in|inside|within|has|have|owns) (?:lock|mutex|transaction|tx|critical)|(?:lock|mutex|transaction|tx) (?:owner|depth|count|level|acquired|active))\b/,
  },
  "lock-argument": {
    when: "A lock is taken under a condition on a parameter, or an option, that is named after locks",
    then: "With it, a caller says that it holds the lock already.",
    names: /\b(?:(?:un)?lock(?:ed|ing)?|held|tx|transaction)\b/,
  },
  "sorting-name": {
    when: "The keys of two locks are given to a function that is named as sorting or comparing",
    then: "They are taken in a fixed order.",
    names: /^(?:sort|orderBy|compare|cmp)(?:ed)?(?![a-z])/,
  },
  "store-read": {
    when: "A function is named as reading, and its result is written after an `await`",
    then: "Its result is not made from its arguments. With a writing method of the same noun, object and key, it reads one entry of a store.",
    names: /^(?:get|read|load|fetch|find)(?![a-z])/,
  },
  "store-write": {
    when: "A method is named as writing, and no body shows what it writes",
    then: "It replaces an entry of a store. Its first argument is the key, if it has several.",
    names: /^(?:set|put|write|save|store|update)(?![a-z])/,
  },
} satisfies Record<string, Guess>;
