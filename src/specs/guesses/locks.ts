// Guesses about locks.
import type { Guess } from "./guess.js";

export const LOCK_GUESSES = {
  "lock-state": {
    when: "A condition reads a name that says whether, or by whom, a lock is held",
    then: "The code under it allows for a caller that holds the lock.",
    names:
      /\b(?:(?:un)?locked|held|holds|holding|holder|re ?entr\w+|get store|(?:in|inside|within|has|have|owns) (?:lock|mutex|transaction|tx|critical)|(?:lock|mutex|transaction|tx) (?:owner|depth|count|level|acquired|active))\b/,
  },
} satisfies Record<string, Guess>;
