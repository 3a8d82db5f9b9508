import { findOffsetFaults } from "../src/checks/layout/offsets.js";
import { defineRule } from "./support/define-rule.js";

export default defineRule({
  name: "valid-offset",
  meta: {
    type: "problem",
    docs: { description: "Require a declared offset to be the field's offset in its C layout" },
    hasSuggestions: true,
    schema: [],
    messages: {
      wrongOffset:
        "`{{field}}` is at offset {{actual}} of {{layout}}, not {{declared}}. {{explanation}} Use {{actual}}, or correct the layout if the C code has the field at {{declared}}.",
      noSuchField: "`{{field}}` has no offset in {{layout}}. {{reason}}",
      notWorkSlot:
        "`{{field}}` of {{layout}} is not a work slot. Give it the type `workSlot`, or name the field that has it.",
      declaredTwice:
        "The work {{what}} `{{value}}` of {{layout}} was already declared on line {{line}}. Declare each slot once, with an id of its own.",
      useOffset: "Change the offset to {{actual}}.",
    },
  },
  find: ({ program, file }) => findOffsetFaults(program, file),
});
