/** Room for the runtime's own frames, which are dropped, and a dozen of the user's. */
const FRAMES = 20;
/** The frames of another installed copy. */
const INSTALLED = /[\\/]node_modules[\\/]tenure[\\/]dist[\\/]/;

/** The folder of this copy, as stacks show it. In a bundle there is none, and all frames stay. */
let runtimeFolder: string | undefined;

/**
 * Records the current stack, from the caller of `above` outwards. Formatting costs more than recording, so it
 * waits until the result is called.
 * @internal
 */
export function captureStack(above: object = captureStack): () => string {
  const limit = Error.stackTraceLimit;
  const trace: { stack?: string } = {};
  // `Reflect.set` fails quietly where the intrinsics are frozen.
  Reflect.set(Error, "stackTraceLimit", Math.max(limit || 0, FRAMES));
  // Where the engine lacks the quicker way, only the leak tracker runs, and it gives no `above`.
  if (Error.captureStackTrace as unknown) Error.captureStackTrace(trace, above as () => void);
  else trace.stack = new Error().stack;
  Reflect.set(Error, "stackTraceLimit", limit);
  return () => userFrames(trace.stack ?? "");
}

function userFrames(stack: string): string {
  runtimeFolder ??= /([^\s(@]+)debug[\\/]stack\./.exec(captureOwnFrame())?.[1] ?? "";
  const folder = runtimeFolder;
  const frames = stack.split("\n").filter((line) => /:\d+/.test(line));
  const outside = frames.filter((line) => !(folder && line.includes(folder)) && !INSTALLED.test(line));
  return (outside.length > 0 ? outside : frames).map((line) => `    ${line.trim()}`).join("\n");
}

function captureOwnFrame(): string {
  const limit = Error.stackTraceLimit;
  Reflect.set(Error, "stackTraceLimit", 1);
  const { stack = "" } = new Error();
  Reflect.set(Error, "stackTraceLimit", limit);
  return stack;
}
