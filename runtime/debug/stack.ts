/** Room for the runtime's own frames, which are dropped, and a dozen of the user's. */
const FRAMES = 20;

/**
 * Records the current stack. Formatting costs more than recording, so it waits until the result is called.
 * @internal
 */
export function captureStack(): () => string {
  const limit = Error.stackTraceLimit;
  // `Reflect.set` fails quietly where the intrinsics are frozen.
  Reflect.set(Error, "stackTraceLimit", Math.max(limit || 0, FRAMES));
  const trace = new Error();
  Reflect.set(Error, "stackTraceLimit", limit);
  return () => userFrames(trace.stack ?? "");
}

function userFrames(stack: string): string {
  const frames = stack.split("\n").filter((line) => /:\d+/.test(line));
  // The first frame is this file's, and so shows where the runtime is. In a bundle it does not, and all stay.
  const runtime = /([^\s(@]+)debug[\\/]stack\./.exec(frames[0] ?? "")?.[1];
  const outside = frames.filter((line) => !runtime || !line.includes(runtime));
  return (outside.length > 0 ? outside : frames).map((line) => `    ${line.trim()}`).join("\n");
}
