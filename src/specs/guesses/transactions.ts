// Guesses about transactions.
import type { Guess } from "./guess.js";

export const TRANSACTION_GUESSES = {
  "commit-name": {
    when: "A resource has several release methods, and one of them is named as a commit",
    then: "It is a transaction, which may be rolled back after its commit has failed.",
    names: /^commit(?![a-z])/,
  },
} satisfies Record<string, Guess>;
