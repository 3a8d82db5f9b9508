/** @internal */
export interface Linked<N> {
  previous: N | undefined;
  next: N | undefined;
}

/**
 * A queue whose links live in its members, so that any member leaves in constant time.
 * @internal
 */
export class WaitList<N extends Linked<N>> {
  first: N | undefined;
  last: N | undefined;
  size = 0;

  /** Adds the node ahead of `next`, or at the end. */
  insert(node: N, next?: N): void {
    const previous = next === undefined ? this.last : next.previous;
    node.previous = previous;
    node.next = next;
    if (previous === undefined) this.first = node;
    else previous.next = node;
    if (next === undefined) this.last = node;
    else next.previous = node;
    this.size++;
  }

  remove(node: N): void {
    const { previous, next } = node;
    if (previous === undefined) this.first = next;
    else previous.next = next;
    if (next === undefined) this.last = previous;
    else next.previous = previous;
    node.previous = node.next = undefined;
    this.size--;
  }
}

/**
 * The waiter that a new urgent one goes ahead of.
 * @internal
 */
export function firstUnhurried<N extends Linked<N> & { readonly urgent: boolean }>(
  list: WaitList<N>,
): N | undefined {
  let waiter = list.first;
  while (waiter?.urgent) waiter = waiter.next;
  return waiter;
}
