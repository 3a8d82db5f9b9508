interface Store<K, V> {
  get(key: K): V | undefined;
  has(key: K): boolean;
  set(key: K, value: V): unknown;
}

/** The value under `key`, computed on first use. `undefined` is remembered too. */
export function cached<K, V>(store: Store<K, V>, key: K, compute: () => V): V {
  const known = store.get(key);
  if (known !== undefined || store.has(key)) return known as V;
  const value = compute();
  store.set(key, value);
  return value;
}

/** A function that computes its value on first use. */
export function once<V extends NonNullable<unknown>>(compute: () => V): () => V {
  let value: V | undefined;
  return () => (value ??= compute());
}

/** Adds an item, and says whether it is new. */
export function isAdded<V>(set: Set<V>, item: V): boolean {
  return set.size < set.add(item).size;
}

export function append<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

/**
 * A list with one more item, which may be the same list. An array makes room for 17 at its first `push`, and most
 * lists that use this stay far shorter.
 */
export function extended<V>(list: readonly V[], item: V): readonly V[] {
  if (list.length < 4) return list.length === 0 ? [item] : list.concat([item]);
  (list as V[]).push(item);
  return list;
}

/** The first index below `length` for which `reached` holds, given that it holds from there on. */
export function search(length: number, reached: (index: number) => boolean): number {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (reached(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The first index of a sorted list whose number is at least `least`. */
export function lowerBound(sorted: readonly number[], least: number): number {
  // The flow analysis spends much of its time here, so this does without the closure that `search` needs.
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] ?? least) < least) low = middle + 1;
    else high = middle;
  }
  return low;
}

const ids = new WeakMap<object, number>();
let nextId = 0;

/** A number for an object, with which to make keys. */
export function idOf(object: object): number {
  let id = ids.get(object);
  if (id === undefined) ids.set(object, (id = nextId++));
  return id;
}
