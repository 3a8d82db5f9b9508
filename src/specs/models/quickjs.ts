// quickjs-emscripten 0.32.
//
// - A handle is a `Lifetime`. Disposing it twice throws, through `Symbol.dispose` too. `consume` disposes it
//   after its callback.
// - A context's methods borrow their arguments and return new handles. Its getters, such as `global` and
//   `undefined`, return handles that it owns. `throw` disposes its argument.
// - A result only wraps its `value` or `error`: disposing either is disposing the result. `unwrapResult` and
//   `unwrap` return the value, or dispose the error and throw.
// - A scope disposes what it manages, if that is still alive.
// - A handle must be disposed before its context, and a context before its runtime.
// - A host function's arguments are disposed when it returns, and so is its result.
// - A deferred promise frees its resolvers when it is settled, but not its `handle`, which has to be disposed or
//   returned to the guest. `resolvePromise` is done with its argument when it returns.
// - An iterator disposes itself at its end, and `executePendingJobs` holds a handle only when a job fails.
import type { MemberModel, Model, TypeModel } from "../model.js";
import { BORROWS, CREATES, each, SAME } from "./entries.js";

const disposable: TypeModel = { resource: ["dispose", "[dispose]"], inert: ["alive"] };
const UNWRAPS: MemberModel = { ...SAME, throws: true };
const NOT_OURS: MemberModel = { borrowed: true };
const DEPENDENT: MemberModel = { ...CREATES, borrowed: "this" };

function hostFunction(callback: string): MemberModel {
  return { owned: true, borrowed: "this", repeats: [callback], lends: [callback], takesResultOf: [callback] };
}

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
    DisposableSuccess: { ...disposable, members: { value: SAME, unwrap: UNWRAPS } },
    DisposableFail: { ...disposable, members: { error: SAME, unwrap: UNWRAPS } },
    HostRef: { ...disposable, members: { handle: SAME } },
    QuickJSIterator: { leak: "never" },
    QuickJSDeferredPromise: {
      leak: "never",
      members: { ...each(["resolve", "reject"], BORROWS), dispose: { ends: ["this.handle"] } },
    },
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
        "*": DEPENDENT,
        resolvePromise: { ...CREATES, snapshots: true },
        ...each(["dump", "unwrapHostRef", "getSymbol"], BORROWS),
        ...each(["undefined", "null", "true", "false", "global", "runtime"], NOT_OURS),
        ...each(["getIterator", "getMemory", "getPromiseState"], NOT_OURS),
        ...each(["newFunction", "newConstructorFunction"], hostFunction("last")),
        newFunctionWithOptions: hostFunction("0.fn"),
        newPromise: { owned: "handle" },
        unwrapResult: { aliases: "0", throws: true },
        throw: { consumes: ["0"] },
      },
    },
    QuickJSAsyncContext: { members: { newAsyncifiedFunction: hostFunction("last") } },
    QuickJSRuntime: {
      ...disposable,
      members: { ...each(["newContext", "computeMemoryUsage"], DEPENDENT), executePendingJobs: NOT_OURS },
    },
    QuickJSWASMModule: { members: each(["newContext", "newRuntime"], { owned: true }) },
  },
  functions: each(["newAsyncContext", "newAsyncRuntime"], { owned: true }),
};
