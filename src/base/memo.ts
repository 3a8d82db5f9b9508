import { cached } from "./collections.js";

/** Remembers a function's answer for each context and key. It must not depend on an unfinished summary. */
export function memo<C extends object, K, V>(compute: (context: C, key: K) => V): (context: C, key: K) => V {
  const byContext = new WeakMap<C, Map<K, V>>();
  return (context, key) => {
    const answers = cached(byContext, context, () => new Map<K, V>());
    return cached(answers, key, () => compute(context, key));
  };
}

/** One value for each context, such as all that is known of one program. */
export function perContext<C extends object, V>(make: (context: C) => V): (context: C) => V {
  const values = new WeakMap<C, V>();
  return (context) => cached(values, context, () => make(context));
}
