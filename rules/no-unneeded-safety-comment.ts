import { unneededComments } from "../src/checks/safety/unneeded-comments.js";
import { defineRule } from "./support/define-rule.js";

export default defineRule({
  name: "no-unneeded-safety-comment",
  meta: {
    type: "suggestion",
    docs: { description: "Disallow `SAFETY:` comments that cover nothing unsafe" },
    hasSuggestions: true,
    schema: [],
    messages: {
      unneeded:
        "This `SAFETY:` comment covers nothing unsafe: it speaks only for the statement below it, not for the statements inside that. Move it to the unsafe operation, or remove it.",
      detached:
        "This `SAFETY:` comment covers nothing, because it is not directly above any code. Move it to the line above the unsafe operation, or remove it.",
      remove: "Remove the comment.",
    },
  },
  find: ({ program, file }) => unneededComments(program, file),
});
