import { findSharedMutations } from "../src/driver/pipeline.js";
import { defineRule } from "./support/define-rule.js";

export default defineRule<{ strict: boolean }>({
  name: "no-shared-mutation",
  meta: {
    type: "problem",
    docs: { description: "Disallow writing through a read guard" },
    schema: [
      {
        type: "object",
        properties: { strict: { type: "boolean", description: "Also report a write through an `Arc`." } },
        additionalProperties: false,
      },
    ],
    defaultOptions: [{ strict: false }],
    messages: {
      throughReadGuard:
        "{{what}} to the data of {{data}}, which is locked only for reading, so other readers can see it change. Lock it for writing, or change a copy.",
      throughArc:
        "{{what}} to the data of {{data}}, which the other owners of the `Arc` share. Write through `getMut()` or `makeMut()`, or put the data in a lock.",
    },
  },
  find: (subject) =>
    findSharedMutations(subject).filter(({ kind }) => subject.options.strict || kind !== "throughArc"),
});
