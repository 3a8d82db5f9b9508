import { findInvalidWaits } from "../src/driver/pipeline.js";
import { defineRule } from "./support/define-rule.js";

export default defineRule({
  name: "valid-wait",
  meta: {
    type: "problem",
    docs: { description: "Require a wait to be in a loop, under one lock, and to have its outcome heeded" },
    messages: {
      outsideLoop:
        "{{call}} is not in a loop, but the condition may be false again by the time it returns. Wait in a `while` loop that tests it.",
      underSecondLock:
        "The task waits{{through}} with {{held}} still held from {{since}}, so a notifier that needs that lock never runs. Unlock it first.",
      outcomeIgnored:
        "The outcome of {{call}} is ignored, so a timeout or an abort looks like a wake-up. Check its status.",
      backOffSwallowed:
        "This swallows the back-off error of {{call}}, so the code goes on without that lock. Rethrow it, so that the locks are dropped and taken again.",
    },
  },
  find: findInvalidWaits,
});
