import { findSharedMutations } from "../src/driver/pipeline.js";
import { defineRule } from "./support/define-rule.js";

export default defineRule({
  name: "no-shared-mutation",
  meta: { type: "problem", docs: { description: "Disallow writing through a read guard" }, messages: {} },
  find: findSharedMutations,
});
