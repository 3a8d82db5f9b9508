// What counts as a release. These lists were fixed before any run, by what the words plainly mean. Tuning them to
// what Tenure finds would make the figures worthless.

const VERBS =
  "close|dispose|release|destroy|free|stop|end|unlock|terminate|disconnect|shutdown|unsubscribe|kill";

/** `x.close()` releases `x`. */
export const RELEASE_METHOD = new RegExp(
  `^(${VERBS}|releaseLock|(close|dispose|destroy)(Sync|Async)|quit|Symbol\\.(dispose|asyncDispose))$`,
);

/** `release()` calls a releaser, and so do `releaseWriter()` and `this.unsubscribe()` when they hold one. */
export const RELEASER = new RegExp(`^(${VERBS}|cleanup)$|^(release|unlock|unsubscribe)[A-Z]`);

/** `clearTimeout(x)`, `module._free(x)` and `pool.release(x)` release their argument. */
export const RELEASE_FUNCTION =
  /^(clear(Timeout|Interval|Immediate)|cancel(AnimationFrame|IdleCallback)|free|release|releaseConnection|closeSync)$/;

/** The methods that end the life of their object. */
export const CLOSING_METHOD =
  /^(close|dispose|destroy|free|stop|end|terminate|disconnect|shutdown|cleanup|teardown|Symbol\.(dispose|asyncDispose))$/;
