import { findPinnedMoves } from "../src/driver/pipeline.js";
import { defineRule } from "./support/define-rule.js";

export default defineRule({
  name: "no-pinned-move",
  meta: {
    type: "problem",
    docs: { description: "Disallow taking out, replacing, copying or transferring a pinned value" },
    messages: {
      copied:
        "{{name}} is pinned{{why}}, but is copied {{how}}. Use it where it is, or read only the fields that you need.",
      transferred: "{{name}} is pinned{{why}}, but is transferred {{how}}. Send a buffer that is not pinned.",
      consumed:
        "{{name}} is pinned{{why}}, but is taken out {{how}}. Only lend it, or move its handle instead.",
      reowned: "{{name}} is pinned{{why}}, but is given to a new owner {{how}}. Move its handle instead.",
      relocated:
        "{{name}} is pinned{{why}}, but its storage may be moved {{how}}. Do that before pinning it, or use an operation that works in place.",
      replaced: "{{name}} is pinned{{why}}, but is replaced by this assignment. Change it in place.",
    },
  },
  find: findPinnedMoves,
});
