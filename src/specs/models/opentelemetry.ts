// The tracing API of OpenTelemetry 1.
//
// - A span is exported only when it ends. `startActiveSpan` does not end the span that it gives its callback.
// - What is recorded after `end()` is lost. A second `end()` is only logged, and an ended span may still be a parent.
// - A context holds its span, and `context.with` runs its callback at once and gives what that gives.
import type { Model } from "../model.js";
import { BORROWS, CREATES, each, SAME } from "./entries.js";

const RECORDS = [
  "setAttribute",
  "setAttributes",
  "addEvent",
  "addLink",
  "addLinks",
  "setStatus",
  "updateName",
];

export const openTelemetry: Model = {
  name: "@opentelemetry/api",
  from: ["@opentelemetry/api"],
  types: {
    Span: {
      resource: ["end"],
      idempotent: true,
      inert: ["spanContext", "isRecording"],
      members: {
        ...each(RECORDS, { ...SAME, throws: false }),
        end: { throws: false },
        recordException: BORROWS,
      },
    },
    Tracer: {
      members: { startSpan: CREATES, startActiveSpan: { uses: [], calls: ["last"], gives: ["last"] } },
    },
    TraceAPI: {
      members: {
        setSpan: { uses: [], inert: true, aliases: "1", aliasesAt: "span" },
        ...each(["getSpan", "getActiveSpan", "wrapSpanContext"], { uses: [], borrowed: true }),
      },
    },
    ContextAPI: { members: { with: { uses: [], calls: ["1"] } } },
  },
};
