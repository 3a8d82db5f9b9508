import { findSleepsInAtomic } from "../src/driver/pipeline.js";
import { defineRule } from "./support/define-rule.js";

export default defineRule({
  name: "no-sleep-in-atomic",
  meta: {
    type: "problem",
    docs: { description: "Disallow `await`, `yield` and blocking calls while a spin lock is held" },
    messages: {
      suspends:
        "This `{{keyword}}` gives way while the spin lock {{held}} is held from {{since}}, and other threads spin meanwhile. Unlock it first, or use a mutex.",
      callbackSuspends:
        "{{callback}} awaits, and runs while the spin lock {{held}} is held from {{since}}, so other threads spin meanwhile. Make it synchronous, or use a mutex.",
      blocks:
        "{{call}} can block the thread, and runs{{through}} while the spin lock {{held}} is held from {{since}}. Unlock it first, or use a mutex.",
    },
  },
  find: findSleepsInAtomic,
});
