import { missingReasons } from "../src/checks/safety/missing-reasons.js";
import { defineRule } from "./support/define-rule.js";

export default defineRule<{ assertions: boolean }>({
  name: "require-safety-comment",
  meta: {
    type: "problem",
    docs: { description: "Require a `SAFETY:` comment on every unsafe operation" },
    schema: [
      {
        type: "object",
        properties: {
          assertions: { type: "boolean", description: "Whether `as`, `<T>` and `!` need a comment too." },
        },
        additionalProperties: false,
      },
    ],
    defaultOptions: [{ assertions: false }],
    messages: {
      unsafeUse:
        "`{{name}}` is unsafe, and no reason is given.{{contract}} Say why it is safe here in a `// SAFETY:` comment directly above the statement.",
      unsafeImplementation:
        "`{{name}}` is unsafe to implement, and no reason is given.{{contract}} Say why this class may do so in a `// SAFETY:` comment directly above it.",
      assertion:
        "`{{name}}` asserts what the compiler cannot check, and no reason is given. Say why it holds in a `// SAFETY:` comment directly above the statement.",
      emptyReason:
        "The `SAFETY:` comment for `{{name}}` gives no reason.{{contract}} Write down why it is safe here.",
    },
  },
  find: ({ program, file, options }) => missingReasons(program, file, options.assertions),
});
