import { findOwnershipFaults, findStrictOwnershipFaults } from "../src/driver/pipeline.js";
import { defineRule } from "./support/define-rule.js";

export default defineRule<{ everyCallInvalidates: boolean }>({
  name: "no-use-after-release",
  meta: {
    type: "problem",
    docs: { description: "Disallow using a resource after it was released, moved or transferred" },
    schema: [
      {
        type: "object",
        properties: {
          everyCallInvalidates: {
            type: "boolean",
            description: "Count every call into a WebAssembly module as one that may grow its memory.",
          },
        },
        additionalProperties: false,
      },
    ],
    defaultOptions: [{ everyCallInvalidates: false }],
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
      releasedWithoutHold:
        "{{name}} is released even if {{acquisition}} on line {{line}} fails, which frees it for whoever holds it. Take it before the `try`.",
      returnedToReleaser:
        "{{name}} is released by {{callee}} when this callback returns it, but belongs to the code around the callback. Return a copy.",
      entryLeftDead:
        "This handle is {{verb}} {{how}}, but stays in {{collection}}, where the code {{where}} will find it dead. {{advice}}",
      staleBorrow:
        "{{name}} was borrowed from {{owner}}, whose storage may have been moved {{how}}. Borrow it again.",
    },
  },
  find: (subject) =>
    (subject.options.everyCallInvalidates ? findStrictOwnershipFaults : findOwnershipFaults)(subject),
});
