// Traces a slot backwards, with no regard to order, to where its values first appear in the routine.
import type ts from "typescript";
import { THIS } from "../frontend/contracts/contract.js";
import { namesOf } from "../frontend/outline/file-names.js";
import { isAccess } from "../frontend/syntax/nodes.js";
import type { Op } from "../ir/graph.js";
import { ANY_ELEMENT, isElement } from "../ir/place.js";
import { AWAITED, type Slot } from "../ir/slots.js";
import type { Project } from "./project.js";

export interface Source {
  /** The operation after which the value is in `slot`. Without one, it is there when the routine starts. */
  readonly op?: Op;
  readonly slot: Slot;
}

const MAX_DEPTH = 4;

/** `seen` lets many searches in one routine share their work, each giving only what the others have not. */
export function sourcesOf(project: Project, start: Slot, seen = new Set<Slot>()): Source[] {
  const sources: Source[] = [];
  const pending = [start];
  for (let slot; (slot = pending.pop());) {
    if (seen.has(slot) || slot.depth > MAX_DEPTH) continue;
    seen.add(slot);
    const { variable, keys } = slot;
    if (variable.kind === "parameter" || variable.kind === "this" || variable.kind === "free")
      sources.push({ slot });
    for (const op of keys.length > 0 ? variable.stores : []) {
      const rest = op.kind === "store" && op.from && keysAfter(op.object.place.child(op.key).keys, keys);
      if (rest && op.from) pending.push(op.from.descend(rest));
    }
    for (const op of variable.definitions) {
      const from = originalOf(project, op, keys);
      if (from) pending.push(from);
      if (!from || op.kind === "await") sources.push({ op, slot });
    }
  }
  return sources;
}

/** What is left of `path` after `prefix`. */
function keysAfter(prefix: readonly string[], path: readonly string[]): string[] | undefined {
  const matches = prefix.every(
    (key, depth) => key === path[depth] || (path[depth] === ANY_ELEMENT && isElement(key)),
  );
  return matches && prefix.length <= path.length ? path.slice(prefix.length) : undefined;
}

/** A property whose every read makes another object: a getter that calls something, or a field of a binding. */
function givesNewValues({ callees, types, names }: Project, node: ts.Node, key: string): boolean {
  if (!isAccess(node)) return false;
  const getter = names.mayBeGetter(key) ? callees.getterOf(node) : undefined;
  if (getter) return namesOf(getter).calls.some(({ name }) => names.mayAcquire(name));
  return names.mayAcquire("*") && callees.property(types.of(node.expression), "*").model.owned === true;
}

/** The slot from which an operation copies what ends up at `keys` in its result. */
function originalOf(project: Project, op: Op, keys: readonly string[]): Slot | undefined {
  switch (op.kind) {
    case "copy":
      return op.from?.descend(keys);
    case "await":
      return op.from?.descend([AWAITED, ...keys]);
    case "member": {
      if (op.key === undefined || (keys.length === 0 && givesNewValues(project, op.node, op.key)))
        return undefined;
      const owner =
        keys.length === 0 &&
        project.names.mayAlias(op.key) &&
        isAccess(op.node) &&
        project.types.of(op.node.expression);
      const isAlias = owner && project.callees.property(owner, op.key).model.aliases === "this";
      return isAlias ? op.from : op.from.descend([op.key, ...keys]);
    }
    case "call": {
      const callee =
        keys.length === 0 && project.names.mayAlias(op.name) ? project.callees.of(op.node) : undefined;
      const [subject] = callee?.contract.subjects("aliases") ?? [];
      if (!callee || !subject || !project.aliasHolds(op.node, callee)) return undefined;
      return (subject.index === THIS ? op.receiver : op.args[subject.index])?.descend(subject.keys);
    }
    default:
      return undefined;
  }
}
