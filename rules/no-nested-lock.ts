import { findNestedLocks } from "../src/driver/pipeline.js";
import { defineRule } from "./support/define-rule.js";

export default defineRule({
  name: "no-nested-lock",
  meta: {
    type: "problem",
    docs: { description: "Disallow taking a lock while it, or another of its class, is held" },
    messages: {
      lockedAgain:
        "{{held}} is locked again{{through}} while it is held from {{since}}, so the task waits for itself. Unlock it first, or call code that does not lock.",
      readLockedAgain:
        "{{held}} is read-locked again{{through}} while it is held from {{since}}. If a writer comes in between, both wait for ever. Use the first lock.",
      poolAskedAgain:
        "{{held}} is asked for another client{{through}} while one is held from {{since}}. When the pool is exhausted, every task waits for ever. Use the client that you hold.",
      twoKeys:
        "{{taken}} is locked{{through}} while {{held}} is held from {{since}}, and nothing puts their keys in order. Two tasks can take them in opposite orders, and wait for ever. Sort the keys first.",
      sameClass:
        "{{taken}} is locked{{through}} while {{held}}, also of class {{class}}, is held from {{since}}. Two tasks can take them in opposite orders. Fix an order and use `lockNested`, or use wound/wait locks.",
    },
  },
  find: findNestedLocks,
});
