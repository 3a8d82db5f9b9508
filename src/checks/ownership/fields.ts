// Finds a resource that a class puts in a field, and that its own dispose method then forgets.
// It looks only at the class's own methods, as an inherited one may call a hook that is overridden.
import ts from "typescript";
import { code, type Finding, lineOfNode, spanOf } from "../../base/finding.js";
import type { Trace } from "../../engine/follow.js";
import {
  ASYNC_DISPOSE,
  DISPOSE,
  type FunctionNode,
  hasBody,
  hasModifier,
  spellingOf,
} from "../../frontend/syntax/nodes.js";
import { mayDispose } from "../../specs/effect.js";
import { nameOfSlot } from "./wording.js";

const DISPOSERS: readonly string[] = [DISPOSE, ASYNC_DISPOSE, "dispose", "close", "destroy", "free"];

export function forgottenField({ tracker, returned }: Trace): Finding | undefined {
  const { project, graph, origin, resource } = tracker;
  const { routine } = graph;
  const owner = ts.isClassLike(routine) ? routine : routine.parent;
  if (!origin.op || resource.leak !== "always" || ts.isSourceFile(routine) || !ts.isClassLike(owner))
    return undefined;
  if (hasModifier(routine, ts.ModifierFlags.Static)) return undefined;

  const kept = returned.map((state) =>
    state.status === "owned" && !state.doubt ? state.refs.filter((ref) => tracker.isKept(ref)) : [],
  );
  const [field] = kept.find((refs) => refs.length === 1) ?? [];
  if (
    field?.kind !== "value" ||
    field.slot.variable !== graph.self ||
    field.slot.keys.some((key) => key.startsWith("<"))
  )
    return undefined;

  const declared = project.resources.of(project.types.exactly(owner))?.release ?? [];
  const disposers = owner.members.filter((member): member is FunctionNode & ts.ClassElement => {
    const name = spellingOf(member.name) ?? "";
    return (
      hasBody(member) &&
      !hasModifier(member, ts.ModifierFlags.Static) &&
      (declared.includes(name) || DISPOSERS.includes(name))
    );
  });
  const forgets = (disposer: FunctionNode): boolean => {
    const effect = project.effects.of({ routine: disposer, root: "this", keys: field.slot.keys, resource });
    // One that never returns, as after a use that is reported, has not shown what it does.
    return (
      effect.normal !== 0 && !mayDispose(effect) && effect.outputs.every(({ kind }) => kind === "promise")
    );
  };
  const [first] = disposers;
  if (!first?.name || !disposers.every(forgets)) return undefined;
  return {
    kind: "forgottenField",
    span: spanOf(origin.op.node),
    label: "acquired here",
    data: {
      name: code(nameOfSlot(field.slot).replace(/\.\*.*/, "")),
      method: code(`${first.name.getText()}()`),
      line: lineOfNode(first.name),
    },
    related: [{ span: spanOf(first.name), label: "not released here" }],
  };
}
