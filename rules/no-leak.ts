import { findLeaks } from "../src/driver/pipeline.js";
import { defineRule } from "./support/define-rule.js";

export default defineRule<{ everyCallThrows: boolean; strict: boolean }>({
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
          strict: {
            type: "boolean",
            description: "Also report leaks in tests, and those that a guess takes to be harmless.",
          },
        },
        additionalProperties: false,
      },
    ],
    defaultOptions: [{ everyCallThrows: false, strict: false }],
    messages: {
      neverReleased: "{{name}} is never released. {{release}} in a `finally` block{{using}}.{{why}}",
      leakedOnThrow: "{{name}} is not released {{when}}. {{release}} in a `finally` block{{using}}.{{why}}",
      leakedBeforeHandOver:
        "{{name}} is not released {{when}}, before it has been handed on. {{release}} in a `catch` block, and rethrow.{{why}}",
      leakedOnOneOutcome:
        "{{name}} is left to a callback that does not run, or does not release it, in every case. {{release}} in `.finally()` or a `finally` block.{{why}}",
      leakedOnPath: "{{name}} is not released {{when}}. {{release}} on that path too{{using}}.{{why}}",
      leakedInLoop:
        "{{name}} can still be unreleased when the loop acquires the next one. {{release}} in every iteration{{using}}.{{why}}",
      forgottenField:
        "{{name}} holds a resource that this class acquired, but {{method}} {{where}} does not release it. Release it there.{{why}}",
      overwrittenField:
        "{{name}} is given a new resource here, but may still hold the last one, which {{method}} {{where}} then cannot release. Release it first.",
      intervalOutlivesField:
        "This interval goes on using {{name}} after {{method}} {{where}} has released it. Keep the interval in a field, and clear it there.",
      transactionLeftOpen: "{{name}} is neither committed nor rolled back {{when}}. {{advice}}",
      transactionOnPool:
        "{{name}} runs each query on any of its connections, so this transaction is left open on one that other tasks will get. Take one connection, and run the whole transaction on it.",
      notCleanedUp:
        "{{name}} outlives the callback of {{runner}} {{when}}. {{release}} in a function that the callback returns.",
      removesAnother:
        "The function that {{name}} adds is never removed, since {{exit}} {{where}} is given a new one. Keep one function, and give it to both.",
      evicted:
        "{{name}} is never released once the store of {{store}} drops it to make room. {{release}} in the store's callback for dropped entries.",
      abandonedInRace:
        "{{name}} arrives even if {{rival}} wins this race, and nothing then releases it. Cancel the acquisition with a signal, or keep its promise and release what comes late.{{why}}",
      abandonedInAll:
        "{{name}} is never released if {{rival}} rejects, since `Promise.all` then gives none of its results. Acquire it by itself, or use `Promise.allSettled` and release what arrived.{{why}}",
      entryDropped: "This {{how}} {{collection}} without releasing {{what}}. Release {{it}} first.",
      overBudget: "{{name}} is too large or too deeply nested to analyse, and was skipped. Split it up.",
      declareWithUsing: "Declare it with `{{keyword}}`.",
    },
  },
  find: (subject) => findLeaks(subject, subject.options),
});
