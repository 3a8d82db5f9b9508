// quickjs-emscripten 0.32.
//
// - A handle is a `Lifetime`. Disposing it twice throws, through `Symbol.dispose` too. `consume` disposes it
//   after its callback.
// - A context's methods borrow their arguments and return new handles. Its getters, such as `global` and
//   `undefined`, return handles that it owns. `throw` disposes its argument.
// - A result only wraps its `value` or `error`: disposing either is disposing the result. `unwrapResult` and
//   `unwrap` return the value, or dispose the error and throw.
// - A scope disposes what it manages, if that is still alive.
// - A deferred promise needs no disposal once it is settled and its handle is returned to the guest. An iterator
//   disposes itself at its end, and `executePendingJobs` holds a handle only when a job fails.
import type { MemberModel, Model, TypeModel } from "../model.js";
import { CREATES, each } from "./entries.js";

const disposable: TypeModel = { resource: ["dispose", "[dispose]"], inert: ["alive"] };
const SAME_HANDLE: MemberModel = { aliases: "this" };
const UNWRAPS: MemberModel = { ...SAME_HANDLE, throws: true };
const NOT_OURS: MemberModel = { borrowed: true };

export const quickjs: Model = {
  name: "quickjs-emscripten",
  from: ["quickjs-emscripten", "quickjs-emscripten-core"],
  types: {
    Lifetime: {
      ...disposable,
      inert: ["alive", "owner", "dupable"],
      members: {
        dup: CREATES,
        consume: { consumes: ["this"], lends: ["0"] },
        map: { calls: ["0"] },
        tap: { calls: ["0"], aliases: "this" },
      },
    },
    StaticLifetime: { leak: "never" },
    DisposableSuccess: { ...disposable, members: { value: SAME_HANDLE, unwrap: UNWRAPS } },
    DisposableFail: { ...disposable, members: { error: SAME_HANDLE, unwrap: UNWRAPS } },
    HostRef: { ...disposable, members: { handle: SAME_HANDLE } },
    ...each(["QuickJSDeferredPromise", "QuickJSIterator"], { leak: "never" }),
    Scope: {
      ...disposable,
      members: {
        manage: { keeps: ["0"], borrowed: "this" },
        ...each(["withScope", "withScopeAsync"], { lends: ["0"] }),
      },
    },
    QuickJSContext: {
      ...disposable,
      members: {
        "*": CREATES,
        ...each(["undefined", "null", "true", "false", "global", "runtime"], NOT_OURS),
        ...each(["getIterator", "getMemory", "getPromiseState"], NOT_OURS),
        ...each(["newFunction", "newConstructorFunction", "newFunctionWithOptions"], { owned: true }),
        newPromise: NOT_OURS,
        unwrapResult: { aliases: "0", throws: true },
        throw: { consumes: ["0"] },
      },
    },
    QuickJSAsyncContext: { members: { newAsyncifiedFunction: { owned: true } } },
    QuickJSRuntime: {
      ...disposable,
      members: { ...each(["newContext", "computeMemoryUsage"], CREATES), executePendingJobs: NOT_OURS },
    },
    QuickJSWASMModule: { members: each(["newContext", "newRuntime"], { owned: true }) },
  },
  functions: each(["newAsyncContext", "newAsyncRuntime"], { owned: true }),
};
