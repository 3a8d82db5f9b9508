/// <reference lib="esnext.disposable" preserve="true" />

// Some browsers and fresh `vm` contexts lack the two symbols. The stand-ins are the registered
// symbols that Babel and esbuild fall back on, so code that they compile finds the same methods.
for (const name of ["dispose", "asyncDispose"]) {
  if (!(name in Symbol)) Reflect.defineProperty(Symbol, name, { value: Symbol.for(`Symbol.${name}`) });
}

/**
 * Joins the error of a clean-up with the one that was already on its way, as `using` does.
 * Where the platform has no `SuppressedError`, the result has the same name and fields.
 * @internal
 */
export function suppress(error: unknown, suppressed: unknown): Error {
  const message = "An error was suppressed during release.";
  return typeof SuppressedError === "function"
    ? new SuppressedError(error, suppressed, message)
    : Object.assign(new Error(message), { name: "SuppressedError", error, suppressed });
}

/** @internal */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === "function";
}

/**
 * Logs the failure of a release that nobody can wait for. As a rejection, which no caller could catch, it would end the process.
 * @internal
 */
export function logFailure(released: void | PromiseLike<unknown>, reported?: unknown): void {
  if (!released) return;
  released.then(undefined, (error: unknown) => {
    if (error !== reported) console.error("A release failed, and no caller could wait for it:", error);
  });
}

/**
 * Calls `use`, and then `end`: at once, or when the result has settled if it is a promise.
 * @internal
 */
export function untilSettled<R>(use: () => R, end: () => void): R {
  let isPending = false;
  try {
    const result = use();
    isPending = isThenable(result);
    return isPending ? (Promise.resolve(result).finally(end) as R) : result;
  } finally {
    if (!isPending) end();
  }
}
