// Event listeners, in browsers and in Node, and the other objects that call back until they are told to stop.
//
// - A listener is removed by its event and its function, so one that is written in place cannot be. A function that
//   removes a listener on one path must do so on every path.
// - A `once` listener may go by itself, so an effect need not remove it, and one with a `signal` needs no removal at all.
//   Both count as repeating, because nothing says that their event ever comes.
// - `addAbortListener` returns a `Disposable` that only removes the listener.
// - Observers, sockets and workers mostly last as long as their page. Only an effect has to stop those that it starts.
import type { MemberModel, Model, TypeModel } from "../model.js";
import { each, optional, PLATFORM } from "./entries.js";

const LISTENS: MemberModel = { repeats: ["1"] };
const STATE = { state: "Listener", per: ["0", "1"] };
const ADDS: MemberModel = { ...LISTENS, ...STATE, enters: "this" };
const ADDS_ONCE: MemberModel = { ...ADDS, as: "OnceListener" };
const REMOVAL = "Remove that same function";
const REMOVES: MemberModel = { ...STATE, leaves: "this" };

const addEventListener: MemberModel = {
  ...LISTENS,
  cases: [
    { without: ["2.once", "2.signal"], then: ADDS },
    ...[true, false].map((capture) => ({ is: { 2: capture }, then: ADDS })),
    { without: ["2.signal"], then: ADDS_ONCE },
  ],
};

/** The entries of classes whose instances run until a call of `method`. */
function stoppedBy(method: string, classes: readonly string[]): Record<string, TypeModel> {
  const as = `Until_${method}`;
  return {
    ...each(classes, { members: { new: { cases: [{ within: "cleansUp", then: { owned: true, as } }] } } }),
    [as]: optional([method], { lasting: true }),
  };
}

export const listeners: Model = {
  name: "listeners",
  from: PLATFORM,
  types: {
    Listener: optional([], { lasting: true, longLived: true, advice: REMOVAL }),
    OnceListener: optional([], { longLived: true, advice: REMOVAL }),
    EventTarget: { members: { addEventListener, removeEventListener: REMOVES } },
    EventEmitter: {
      members: {
        ...each(["on", "addListener", "prependListener"], ADDS),
        ...each(["once", "prependOnceListener"], ADDS_ONCE),
        ...each(["off", "removeListener"], REMOVES),
        removeAllListeners: { state: "Listener", leaves: "this" },
        addAbortListener: { ...LISTENS, borrowed: true },
      },
    },
    ...stoppedBy("disconnect", ["MutationObserver", "PerformanceObserver"]),
    ...stoppedBy("close", ["WebSocket", "EventSource", "BroadcastChannel", "RTCPeerConnection"]),
    ...stoppedBy("terminate", ["Worker"]),
  },
  functions: { addEventListener: LISTENS, removeEventListener: REMOVES },
};
