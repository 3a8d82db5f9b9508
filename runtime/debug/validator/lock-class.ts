import { captureStack } from "../stack.js";

const names = new WeakMap<object, string>();
let unknown = 0;

/**
 * Puts a new lock in the class of that name, or else in that of the place that is making it.
 * @internal
 */
export function classify(lock: object, name: string | undefined): void {
  names.set(lock, name ?? creationSite());
}

/** @internal */
export function classOf(lock: object): string {
  let name = names.get(lock);
  if (name === undefined) {
    // It was made before the validator started, so its site is lost, and it is a class of its own.
    name = (lock as { name?: string }).name ?? `unnamed lock ${++unknown}`;
    names.set(lock, name);
  }
  return name;
}

function creationSite(): string {
  const frames = captureStack()().split("\n");
  // In a bundle the runtime's frames are still there. The site is the first call after its constructors.
  const first = frames.findIndex((frame) => /^\s*at new /.test(frame));
  const bundled = frames[1]?.includes(`at ${creationSite.name} `);
  const site = bundled
    ? frames.find((frame, index) => index > first && !/^\s*at new /.test(frame))
    : frames[0];
  const place = /\((.*)\)$/.exec(site ?? "")?.[1] ?? site?.replace(/^\s*at /, "");
  return place ? `lock made at ${place}` : `unnamed lock ${++unknown}`;
}
