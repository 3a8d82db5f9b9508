import { findOwnershipFaults, findStrictOwnershipFaults } from "../src/driver/pipeline.js";
import { defineRule } from "./support/define-rule.js";

export default defineRule<{ everyCallThrows: boolean }>({
  name: "no-leak",
  meta: {
    type: "problem",
    docs: { description: "Require every resource and lock to be released or handed on, on every path" },
    hasSuggestions: true,
    schema: [
      {
        type: "object",
        properties: {
          everyCallThrows: {
            type: "boolean",
            description: "Count every call as a way out, and not only those seen to throw.",
          },
        },
        additionalProperties: false,
      },
    ],
    defaultOptions: [{ everyCallThrows: false }],
    messages: {
      neverReleased: "{{name}} is never released. {{release}} in a `finally` block{{using}}.",
      leakedOnThrow: "{{name}} is not released {{when}}. {{release}} in a `finally` block{{using}}.",
      leakedBeforeHandOver:
        "{{name}} is not released {{when}}, before it has been handed on. {{release}} in a `catch` block, and rethrow.",
      leakedOnOneOutcome:
        "{{name}} is left to a callback that does not run, or does not release it, in every case. {{release}} in `.finally()` or a `finally` block.",
      leakedOnPath: "{{name}} is not released {{when}}. {{release}} on that path too{{using}}.",
      leakedInLoop:
        "{{name}} can still be unreleased when the loop acquires the next one. {{release}} in every iteration{{using}}.",
      forgottenField:
        "{{name}} holds a resource that this class acquired, but {{method}} on line {{line}} does not release it. Release it there.",
      overBudget: "{{name}} is too large or too deeply nested to analyse, and was skipped. Split it up.",
      declareWithUsing: "Declare it with `{{keyword}}`.",
    },
  },
  find: (subject) =>
    (subject.options.everyCallThrows ? findStrictOwnershipFaults : findOwnershipFaults)(subject),
});
