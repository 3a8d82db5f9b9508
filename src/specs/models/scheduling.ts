// Timers, in browsers and in Node. Each runs its callback as a task of its own.
//
// - A timer that is left to fire holds nothing, so it leaks only if another path clears it. To clear one twice, or
//   after it has fired, is harmless. A browser gives a number, and Node a `Timeout`.
// - The timers of `node:timers/promises` reject only when they are aborted.
// - An interval never ends by itself.
import type { MemberModel, Model, TypeModel } from "../model.js";
import { each, PLATFORM } from "./entries.js";

const LATER: MemberModel = { defers: ["0"] };
const TIMER: MemberModel = { ...LATER, throws: false };

const CLEARS: MemberModel = { ends: ["0"], throws: false };
const CLEARABLE: TypeModel = { resource: [], idempotent: true, leak: "if-released", longLived: true };

const timers: Record<string, MemberModel> = {
  setTimeout: { ...TIMER, owned: true, as: "Timeout" },
  setInterval: { repeats: ["0"], owned: true, as: "Interval" },
  ...each(["clearTimeout", "clearInterval"], CLEARS),
  queueMicrotask: LATER,
};

export const scheduling: Model = {
  name: "scheduling",
  from: PLATFORM,
  types: {
    WindowOrWorkerGlobalScope: { members: timers },
    AnimationFrameProvider: { members: { requestAnimationFrame: LATER } },
    Window: { members: { requestIdleCallback: LATER } },
    Interval: { ...CLEARABLE, lasting: true, advice: "Call `clearInterval()`" },
    Timeout: {
      ...CLEARABLE,
      advice: "Call `clearTimeout()`",
      members: { close: { ends: ["this"] }, ...each(["ref", "unref", "refresh"], { aliases: "this" }) },
    },
    Immediate: { leak: "never" },
    Scheduler: { members: { postTask: LATER } },
    Process: { members: { nextTick: LATER } },
  },
  functions: {
    ...timers,
    setImmediate: TIMER,
    ...each(["requestAnimationFrame", "requestIdleCallback"], LATER),
  },
};
