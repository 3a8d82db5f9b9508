// `DisposableStack` and `AsyncDisposableStack`, from the Explicit Resource Management specification.
//
// - `use` and `adopt` return their first argument, which the stack releases when it is disposed.
// - `move` hands the contents to a new stack, and leaves the old one disposed. Dropping the new one is how
//   code calls off a rollback, so that is a leak only if another path disposes it.
// - Disposing twice does nothing. `use`, `adopt`, `defer` and `move` throw a ReferenceError once it is disposed.
// - The callbacks of `adopt` and `defer` have no entry. They run when the stack is disposed, which is neither
//   now nor in a later task, and they may need what was declared before the stack.
import type { MemberModel, Model, TypeModel } from "../model.js";

function stackTypes(name: string, resource: readonly string[]): Record<string, TypeModel> {
  const stack: TypeModel = { resource, idempotent: true, empty: true, inert: ["disposed"] };
  const members: Record<string, MemberModel> = {
    use: { keeps: ["0"], borrowed: "this" },
    adopt: { borrowed: "this" },
    move: { consumes: ["this"], owned: true, as: `Moved${name}` },
  };
  return { [name]: { ...stack, members }, [`Moved${name}`]: { ...stack, empty: false, leak: "if-released" } };
}

export const disposableStack: Model = {
  name: "disposable-stack",
  from: ["lib"],
  types: {
    ...stackTypes("DisposableStack", ["dispose", "[dispose]"]),
    ...stackTypes("AsyncDisposableStack", ["disposeAsync", "[asyncDispose]"]),
  },
};
