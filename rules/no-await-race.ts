import { findAwaitRaces } from "../src/driver/pipeline.js";
import { defineRule } from "./support/define-rule.js";

export default defineRule({
  name: "no-await-race",
  meta: {
    type: "problem",
    docs: { description: "Disallow writing state after an `await` on the strength of a read before it" },
    messages: {
      separateHolds:
        "{{name}} is {{verb}} under {{lock}} {{where}}, and written here under a later hold, when another task may have changed it. Keep the lock from the one to the other, or read it again here.",
      partlyLocked:
        "{{name}} is {{verb}} {{where}} and written here, but {{lock}} is held only for the {{part}}, so another task may change it in between. Hold the lock for both.",
      unlocked:
        "{{name}} is {{verb}} {{where}} and written here after an `await`, without the exclusive hold of {{lock}} under which it is changed {{elsewhere}}. Hold that lock for both.",
      acquiredTwice:
        "Two callers can both find {{name}} empty {{where}}, and both call {{source}}. The first one's resource is then overwritten and never released. Store the promise instead, or take a lock.",
    },
  },
  find: findAwaitRaces,
});
