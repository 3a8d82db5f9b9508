import { findOwnershipFaults } from "../src/driver/pipeline.js";
import { defineRule } from "./support/define-rule.js";

export default defineRule({
  name: "no-use-after-release",
  meta: {
    type: "problem",
    docs: { description: "Disallow using a resource after it was released, moved or transferred" },
    messages: {
      useAfterRelease: "{{name}} is used after it was released {{how}}. {{advice}}",
      useAfterMove:
        "{{name}} is used after it was {{verb}} {{how}}. Use it before that, or hand over a copy.",
      releasedTwice:
        "{{name}} is released again after it was {{verb}} {{how}}. Release it once on each path.",
      releasedAfterMove: "{{name}} is released after it was {{verb}} {{how}}. Leave that to its new owner.",
      releasedAgainByUsing:
        "{{name}} is released again at the end of its scope, after it was {{verb}} {{how}}. Declare it with `const`, or leave the release to `using`.",
      borrowOutlivesOwner:
        "{{name}} is borrowed from {{owner}}, which was {{verb}} {{how}}. Finish with the borrow first, or copy what you need.",
      staleBorrow:
        "{{name}} was borrowed from {{owner}}, whose storage may have been moved {{how}}. Borrow it again.",
    },
  },
  find: findOwnershipFaults,
});
