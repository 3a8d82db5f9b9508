// Cycles in the order in which a program takes its classes of locks, explored from one class outwards.
import { cached } from "../../base/collections.js";
import { perContext } from "../../base/memo.js";
import type { LockClass } from "../../frontend/locks/identity.js";
import type { Project } from "../../infer/project.js";
import { type Edge, edgesFrom } from "./edges.js";

export const lockOrderOf = perContext((project: Project) => new LockOrder(project));

class LockOrder {
  readonly #out = new Map<string, Edge[]>();
  /** The strongly connected component of each class that has been explored. */
  readonly #components = new Map<string, number>();

  constructor(private readonly project: Project) {}

  isInCycle({ from, to }: Edge): boolean {
    this.#explore(to);
    return this.#components.get(from.id) === this.#components.get(to.id);
  }

  /** The shortest cycle that starts with this edge. */
  cycleThrough(edge: Edge): Edge[] | undefined {
    if (!this.isInCycle(edge)) return undefined;
    const component = this.#components.get(edge.to.id);
    const reachedBy = new Map<string, Edge>([[edge.to.id, edge]]);
    for (const { to } of reachedBy.values()) {
      if (reachedBy.has(edge.from.id)) break;
      for (const next of this.#edgesFrom(to)) {
        if (!reachedBy.has(next.to.id) && this.#components.get(next.to.id) === component)
          reachedBy.set(next.to.id, next);
      }
    }
    const rest: Edge[] = [];
    for (let back = reachedBy.get(edge.from.id); back && back !== edge; back = reachedBy.get(back.from.id))
      rest.push(back);
    return [edge, ...rest.reverse()];
  }

  /** The first edge to each class that is taken under this one. */
  #edgesFrom(from: LockClass): Edge[] {
    return cached(this.#out, from.id, () => {
      const byTarget = new Map<string, Edge>();
      for (const edge of edgesFrom(this.project, from)) cached(byTarget, edge.to.id, () => edge);
      return [...byTarget.values()];
    });
  }

  /** Finds the components that can be reached from a class, by Tarjan's method without recursion. */
  #explore(start: LockClass): void {
    if (this.#components.has(start.id)) return;
    const indices = new Map<string, number>();
    const open: string[] = [];
    const frames: { id: string; index: number; low: number; edges: Edge[]; next: number }[] = [];
    const enter = (node: LockClass): void => {
      const index = indices.size;
      indices.set(node.id, index);
      open.push(node.id);
      frames.push({ id: node.id, index, low: index, edges: this.#edgesFrom(node), next: 0 });
    };
    enter(start);
    for (let frame; (frame = frames.at(-1));) {
      const to = frame.edges[frame.next++]?.to;
      if (to) {
        if (this.#components.has(to.id)) continue;
        const index = indices.get(to.id);
        if (index === undefined) enter(to);
        else frame.low = Math.min(frame.low, index);
        continue;
      }
      frames.pop();
      const parent = frames.at(-1);
      if (parent) parent.low = Math.min(parent.low, frame.low);
      if (frame.low < frame.index) continue;
      const component = this.#components.size;
      for (const id of open.splice(open.lastIndexOf(frame.id))) this.#components.set(id, component);
    }
  }
}
