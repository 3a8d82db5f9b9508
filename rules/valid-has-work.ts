import { findHasWorkFaults } from "../src/checks/work/has-work.js";
import { defineRule } from "./support/define-rule.js";

export default defineRule({
  name: "valid-has-work",
  meta: {
    type: "problem",
    docs: {
      description: "Require `Work` fields, their `implHasWork` declarations and `enqueue` calls to agree",
    },
    hasSuggestions: true,
    schema: [],
    messages: {
      missingField: "`{{class}}` has no instance field `{{field}}`. Name the field that holds the `Work`.",
      notWork:
        "`{{class}}.{{field}}` has the type `{{actual}}`, which is not a `Work`. Name the field that holds the `Work`.",
      accessor:
        "`{{class}}.{{field}}` is an accessor, which could give another `Work` each time. Make it a readonly field.",
      wrongClass:
        "`{{class}}.{{field}}` is a `Work` of `{{actual}}`, but is declared for `{{class}}`. Name the same class in both.",
      wrongId:
        "`{{class}}.{{field}}` is a `Work` with id {{actual}}, but is declared with id {{id}}. Use the same id in both.",
      notReadonly:
        "`{{class}}.{{field}}` is not readonly, so it could be replaced while it is queued. Make it `readonly`.",
      duplicateId:
        "Work id {{id}} of `{{class}}` is already taken by `{{holder}}` on {{place}}. Give each field an id of its own.",
      undeclaredField:
        '`{{class}}.{{field}}` is a `Work` that is never declared, so it cannot be enqueued. Add `implHasWork({{class}}, { id: {{id}}, field: "{{field}}" })`.',
      privateField:
        "`{{class}}.{{field}}` is a `Work` that no queue can reach, as its name is private. Drop the `#` and declare it with `implHasWork`.",
      undeclaredId:
        "`{{class}}` declares no work with id {{id}}. Pass one of its ids ({{declared}}), or declare this one with `implHasWork`.",
      noWork:
        "`{{class}}` declares no work, so it cannot be enqueued. Give it a `Work` field and declare that with `implHasWork`.",
      addReadonly: "Make `{{field}}` readonly.",
      declareField: "Declare `{{field}}` with id {{id}}.",
    },
  },
  find: ({ program, file }) => findHasWorkFaults(program, file),
});
