import { findAwaitRaces } from "../src/driver/pipeline.js";
import { defineRule } from "./support/define-rule.js";

export default defineRule({
  name: "no-await-race",
  meta: {
    type: "problem",
    docs: { description: "Disallow writing state after an `await` on the strength of a read before it" },
    messages: {},
  },
  find: findAwaitRaces,
});
