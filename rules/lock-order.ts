import { findLockCycles } from "../src/driver/pipeline.js";
import { defineRule } from "./support/define-rule.js";

export default defineRule({
  name: "lock-order",
  meta: {
    type: "problem",
    docs: { description: "Require all code to take locks in one order" },
    messages: {
      cycle:
        "{{to}} is taken{{through}} while {{from}} is held, which closes a cycle that can deadlock: {{cycle}}. Take them in one order everywhere.",
    },
  },
  find: findLockCycles,
});
