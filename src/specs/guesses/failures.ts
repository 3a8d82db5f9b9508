// Guesses about which calls are ways out of a function.
import type { Guess } from "./guess.js";

export const FAILURE_GUESSES = {
  assertion: {
    when: "A function has the name of a plain assertion",
    then: "It is not meant to fail, so it is no way out.",
    names: ["assert", "invariant"],
  },
  "own-assertion": {
    when: "A function calls one that is named as an assertion",
    then: "That does not make it a way out for its own callers.",
    names: /^[_#]*assert(?![a-z])/,
  },
  "coroutine-runner": {
    when: "A generator is written as the argument of a function that is named as one that runs coroutines",
    then: "It is an async function, and each `yield` in it is an `await`.",
    names: ["__awaiter", "__async", "_asyncToGenerator", "co", "flow"],
  },
  "quiet-dispose": {
    when: "A `dispose()` with no body gives a promise",
    then: "It swallows its errors, where `close()` reports them.",
    names: ["dispose"],
  },
  "outcome-name": {
    when: "A function with no body takes a promise, and is named as one that tries",
    then: "It turns a rejection into a value, so awaiting it is no way out.",
    names: /^(?:to$|(?:try|attempt|safe|settle)(?![a-z]))/,
  },
  "signal-name": {
    when: "A timer is given something that is named as an abort signal",
    then: "It can reject.",
    names: /signal$/i,
  },
  "type-check": {
    when: "A `TypeError` is thrown after a test of a typed parameter",
    then: "Only a caller who ignores the types can cause it, so it is no way out.",
    names: /^(?:undefined|is[A-Z]\w*|includes)$/,
  },
} satisfies Record<string, Guess>;
