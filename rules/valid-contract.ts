import { findContractFaults } from "../src/driver/pipeline.js";
import { defineRule } from "./support/define-rule.js";

export default defineRule({
  name: "valid-contract",
  meta: {
    type: "problem",
    docs: { description: "Require Tenure's tags to be well formed, and the code under them to keep them" },
    messages: {
      emptyUnsafe:
        "`@unsafe` on {{name}} states no contract. Write after the tag what its users must guarantee.",
      missingSubject:
        "{{tagName}} on {{name}} names no {{what}}, so it has no effect. Write one after the tag.",
      namesNothing: "{{tagName}} on {{name}} names {{word}}, but there is no such {{what}}. {{advice}}",
      notALock: "{{tagName}} on {{name}} names {{word}}, which is a {{type}}. Name a lock.",
      unknownWord: "{{tagName}} on {{name}} does not know the word {{word}}. {{advice}}",
      misspeltTag: "{{tagName}} on {{name}} is not a tag, so it has no effect. Did you mean {{meant}}?",
      misplacedTag: "{{tagName}} has no effect on {{name}}, which is {{place}}. It belongs on {{places}}.",
      contradictoryTags: "{{tag}} and {{other}} on {{name}} cannot both hold. Remove one of them.",
      notConsumed:
        "{{tag}} says that {{name}} takes {{subject}} over, but it is neither released nor handed on{{when}}. Release it on every path, or write `@uses`.",
      releasesBorrowed:
        "{{tag}} lets callers of {{name}} go on using {{subject}}, but it is {{verb}} {{how}}. Leave that to the caller, or write `@consumes {{word}}`.",
      releasesUnnamed:
        "The tags of {{name}} do not name {{subject}}, so it is only borrowed, but it is {{verb}} {{how}}. Leave that to the caller, or add `@consumes {{word}}`.",
      borrowedIsFresh:
        "`@borrowed` tells callers of {{name}} not to release the result, but {{source}} on line {{line}} acquires it and nothing keeps it. Store it, or write `@owned`.",
      ownedIsKept:
        "`@owned` tells callers of {{name}} to release the result, but {{field}} still holds it. Clear the field, or write `@borrowed this`.",
      conflictingTraits:
        "{{name}} is both {{first}} and {{second}}, which `@conflicts` forbids. Drop one of the two.",
    },
  },
  find: findContractFaults,
});
