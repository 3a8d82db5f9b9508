// Timers and event listeners, in browsers and in Node. Each runs its callback as a task of its own.
//
// - Node's `Timeout` and `Immediate` are `Disposable`, but a timer that is left to fire holds nothing.
// - The timers of `node:timers/promises` reject only when they are aborted.
// - A `once` listener counts as repeating, because nothing says that its event ever comes.
// - `addAbortListener` returns a `Disposable` that only removes the listener.
import type { MemberModel, Model } from "../model.js";
import { each, PLATFORM } from "./entries.js";

const LATER: MemberModel = { defers: ["0"] };
const TIMER: MemberModel = { ...LATER, throws: false };
const LISTENS: MemberModel = { repeats: ["1"] };

const timers: Record<string, MemberModel> = {
  setTimeout: TIMER,
  queueMicrotask: LATER,
  setInterval: { repeats: ["0"] },
};

export const scheduling: Model = {
  name: "scheduling",
  from: PLATFORM,
  types: {
    WindowOrWorkerGlobalScope: { members: timers },
    AnimationFrameProvider: { members: { requestAnimationFrame: LATER } },
    Window: { members: { requestIdleCallback: LATER } },
    ...each(["Timeout", "Immediate"], { leak: "never" }),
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
