// Timers and event listeners, in browsers and in Node. Each runs its callback as a task of its own.
//
// - A timer that is left to fire holds nothing, so it leaks only if another path clears it. To clear one twice, or
//   after it has fired, is harmless. A browser gives a number, and Node a `Timeout`.
// - The timers of `node:timers/promises` reject only when they are aborted.
// - A `once` listener counts as repeating, because nothing says that its event ever comes.
// - `addAbortListener` returns a `Disposable` that only removes the listener.
import type { MemberModel, Model, TypeModel } from "../model.js";
import { each, PLATFORM } from "./entries.js";

const LATER: MemberModel = { defers: ["0"] };
const TIMER: MemberModel = { ...LATER, throws: false };
const LISTENS: MemberModel = { repeats: ["1"] };

const CLEARS: MemberModel = { ends: ["0"], throws: false };
const CLEARABLE: TypeModel = { resource: [], idempotent: true, leak: "if-released" };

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
    Interval: CLEARABLE,
    Timeout: {
      ...CLEARABLE,
      members: { close: { ends: ["this"] }, ...each(["ref", "unref", "refresh"], { aliases: "this" }) },
    },
    Immediate: { leak: "never" },
    Scheduler: { members: { postTask: LATER } },
    Process: { members: { nextTick: LATER } },
    EventTarget: { members: { addEventListener: LISTENS } },
    EventEmitter: {
      members: {
        ...each(["on", "once", "addListener", "prependListener", "prependOnceListener"], LISTENS),
        addAbortListener: { ...LISTENS, borrowed: true },
      },
    },
  },
  functions: {
    ...timers,
    setImmediate: TIMER,
    ...each(["requestAnimationFrame", "requestIdleCallback"], LATER),
    addEventListener: LISTENS,
  },
};
