/** @internal */
export type CallSite = NodeJS.CallSite;

/**
 * V8's records of the innermost synchronous calls, starting with the caller of `above`.
 */
function callSites(limit: number, above: (...args: never[]) => unknown): CallSite[] {
  const prepareStackTrace: unknown = Reflect.get(Error, "prepareStackTrace");
  const { stackTraceLimit } = Error;
  const holder: { stack?: CallSite[] | string } = {};
  // `Reflect.set` fails quietly where the intrinsics are frozen.
  Reflect.set(Error, "prepareStackTrace", keepSites);
  Reflect.set(Error, "stackTraceLimit", limit);
  try {
    Error.captureStackTrace(holder, above);
    const sites = holder.stack;
    return Array.isArray(sites) ? sites.filter(isOwnCall) : [];
  } finally {
    Reflect.set(Error, "prepareStackTrace", prepareStackTrace);
    Reflect.set(Error, "stackTraceLimit", stackTraceLimit);
  }
}

/**
 * The call that a promise hook has interrupted.
 * @internal
 */
export function callSite(hook: (...args: never[]) => unknown): CallSite | undefined {
  return callSites(1, hook)[0] ?? callSites(2, hook)[0];
}

function keepSites(_error: Error, sites: CallSite[]): CallSite[] {
  return sites;
}

/** With several promise hooks installed, Node calls them from a function of its own. */
function isOwnCall(site: CallSite): boolean {
  return !site.isAsync() && site.getFileName() !== "node:internal/promise_hooks";
}

/**
 * The keys of all the functions that are on the call stack.
 * @internal
 */
export function runningFunctions(): Set<string> {
  return new Set(callSites(Infinity, runningFunctions).map(functionKey));
}

/**
 * The name of the built-in function that is running, or `undefined` in code written in JavaScript.
 * @internal
 */
export function builtinName(site: CallSite | undefined): string | undefined {
  return site?.getLineNumber() ? undefined : (site?.getFunctionName() ?? "");
}

/**
 * Identifies the function that is running, whichever of its lines it has reached.
 * @internal
 */
export function functionKey(site: CallSite): string {
  return `${site.getFileName()}:${site.getEnclosingLineNumber()}:${site.getEnclosingColumnNumber()}`;
}
