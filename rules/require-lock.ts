import { findBrokenRequirements } from "../src/driver/pipeline.js";
import { defineRule } from "./support/define-rule.js";

export default defineRule({
  name: "require-lock",
  meta: {
    type: "problem",
    docs: { description: "Enforce `@guardedBy`, `@requires` and `@excludes`" },
    messages: {
      unguarded:
        "{{name}} is guarded by {{lock}}, which is not held here. Take the lock, or tag this function with `@requires`.",
      writtenUnderReadLock:
        "{{name}} is written while {{lock}} is held only for reading. Take the write lock.",
      required:
        "{{call}} requires {{lock}}, which is not held here. Take the lock, or tag this function with `@requires`.",
      excluded:
        "{{call}} excludes {{held}}, but runs{{through}} while that is held from {{since}}. Unlock it first.",
    },
  },
  find: findBrokenRequirements,
});
