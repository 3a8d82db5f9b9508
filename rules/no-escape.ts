import { findEscapes } from "../src/driver/pipeline.js";
import { defineRule } from "./support/define-rule.js";

export default defineRule({
  name: "no-escape",
  meta: {
    type: "problem",
    docs: { description: "Disallow a scoped resource, or something that needs it, leaving its scope" },
    hasSuggestions: true,
    messages: {
      returned:
        "{{what}} is returned, but {{name}} is released {{how}} before the caller gets it. Hand over the ownership, or return a copy of what is needed.",
      stored:
        "{{what}} outlives this scope, but {{name}} is released {{how}}. Hand over the ownership, or finish with it here.",
      promiseReturned:
        "The returned promise still needs {{name}}, which is released {{how}} before it settles. Use `return await`{{async}}.",
      unlockedEarly:
        "{{lock}} is unlocked as this returns, so the rest of {{work}} runs without it. Use `return await`{{async}}.",
      promiseLeftRunning: "This call may still be running when {{name}} is released {{how}}. Await it.",
      awaitedTooLate:
        "The work behind this promise needs {{name}}, and is still going on when that is released {{how}}. Await it before the release.",
      lent: "{{what}} leaves the callback, but {{lender}} lends {{name}} only until the callback ends. Copy what is needed.",
      entryHandedOut:
        "This handle stays in {{collection}}, but the caller is to release it, {{why}}. Return a handle of its own, as `clone()` gives.",
      awaitIt: "Await the promise before returning.",
      moveIt: "Move it out with `move()`.",
    },
  },
  find: findEscapes,
});
