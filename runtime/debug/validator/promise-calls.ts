// V8's promise hooks do not say why a promise was made, and the call stack, which does, costs as much as forty
// awaits. So while the validator is on, the built-in ways to make a promise announce themselves.

/**
 * The call that is making a promise. `all` and `any` are combinators that need all of their sources, or one.
 * @internal
 */
export type PromiseCall = "then" | "lend" | "resolve" | "all" | "any";

const STATICS = { resolve: "resolve", all: "all", allSettled: "all", race: "any", any: "any" } as const;

// The global may be a library's class, which async functions do not use.
const NativePromise = (async (): Promise<void> => {})().constructor as PromiseConstructor;

/** @internal */
export class PromiseCalls<T> {
  /** What the listener stored for the combinator that is running. It is dropped when that returns. */
  combinator: T | undefined;
  #announced: PromiseCall | undefined;
  #hearsThen = false;

  announce(call: PromiseCall): void {
    this.#announced = call;
  }

  /** The call that is making the promise of which the hook has just heard, if it announced itself. */
  take(): PromiseCall | undefined {
    const call = this.#announced;
    this.#announced = undefined;
    return call;
  }

  /** Whether a `then` that made this promise would have announced itself. One of another realm would not. */
  covers(promise: Promise<unknown>): boolean {
    return this.#hearsThen && promise instanceof NativePromise;
  }

  /** Returns the function that puts `Promise` back as it was. */
  install(): () => void {
    const undo = Object.entries(STATICS).map(([name, call]) =>
      // eslint-disable-next-line @typescript-eslint/unbound-method -- Its wrapper passes `this` on.
      replace(name, { value: this.#announcing(NativePromise[name as "resolve"], call) }),
    );
    // `then` asks for the species, also where Node calls its own copy of the method. `await` does not.
    const announceThen = (): void => this.announce("then");
    const undoSpecies = replace(Symbol.species, {
      get(this: unknown): unknown {
        announceThen();
        return this;
      },
    });
    this.#hearsThen = undoSpecies !== undefined;
    return () => [...undo, undoSpecies].forEach((restore) => restore?.());
  }

  #announcing(original: (argument: unknown) => unknown, call: PromiseCall): typeof original {
    const during = (receiver: unknown, argument: unknown): unknown => {
      const outer = this.combinator;
      this.#announced = call;
      try {
        return original.call(receiver, argument);
      } finally {
        this.#announced = undefined;
        this.combinator = outer;
      }
    };
    return function (this: unknown, argument) {
      return during(this, argument);
    };
  }
}

/** Gives nothing where the intrinsics are frozen. What somebody else has replaced since stays theirs. */
function replace(key: PropertyKey, ours: PropertyDescriptor): (() => void) | undefined {
  const original = Reflect.getOwnPropertyDescriptor(NativePromise, key);
  if (!original || !Reflect.defineProperty(NativePromise, key, ours)) return undefined;
  return () => {
    const now = Reflect.getOwnPropertyDescriptor(NativePromise, key);
    if (now?.value === ours.value && now?.get === ours.get)
      Reflect.defineProperty(NativePromise, key, original);
  };
}

/**
 * Runs `callback` in a microtask. Fake timers can swallow `queueMicrotask`, but not this.
 * @internal
 */
export function soon(callback: () => void): void {
  void settled.then(callback);
}

const settled = NativePromise.resolve();
