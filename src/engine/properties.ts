// What reading or writing a property does to the followed value.
import { intrinsicOfDeclaration } from "../frontend/contracts/intrinsics.js";
import { type Contract, NO_CONTRACT } from "../frontend/contracts/contract.js";
import { isAccess, unwrap } from "../frontend/syntax/nodes.js";
import type { OpOf } from "../ir/graph.js";
import { ANY_ELEMENT, isElement } from "../ir/place.js";
import { AWAITED, HELD } from "../ir/slots.js";
import { RESULT } from "../specs/effect.js";
import { guesses } from "../specs/guesses/index.js";
import type { MemberModel } from "../specs/model.js";
import { mayNeed } from "../specs/resource.js";
import { isDeclaredInert, isInert, ownerTypeOf } from "./members.js";
import type { Part } from "./origin.js";
import { failsToUse, isWhole } from "./parts.js";
import { isUnusable, type Ref, type State } from "./state.js";
import type { Tracker } from "./tracker.js";
import type { Send } from "./walker.js";

export function stepMember(tracker: Tracker, op: OpOf<"member">, state: State, send: Send): void {
  const { to, from, key } = op;
  const found: Part[] = [];
  let next = tracker.clear(state, to);
  for (const part of tracker.partsOf(state, from)) {
    const [first, ...keys] = part.keys;
    if (first === undefined) {
      const isHarmless = (): boolean =>
        part.kind === "value"
          ? isInert(tracker, ownerTypeOf(tracker, op), key)
          : isDeclaredInert(tracker.project, ownerTypeOf(tracker, op), key ?? "");
      if (tracker.options.purpose === "summary" && isHarmless()) continue;
      tracker.touched.add(op);
      if (isUnusable(state, part) && mayNeed(tracker.resource, key) && !isHarmless()) {
        return tracker.misuse({ kind: "use", op, operand: from, part, state });
      }
      found.push(...memberOfWhole(tracker, op, part));
      const isIt = part.kind === "value" || (part.kind === "borrow" && tracker.resource.terms.heldByBorrows);
      if (isIt && modelOfProperty(tracker, op).keeps) next = next.handed();
    } else if (isElement(first) && (key === "length" || key === "size")) {
      // A loop that counts through a collection may seem to skip it.
      if (tracker.graph.usage(from.place.variable).lastUse > op.first + 1) next = next.doubted();
    } else if (first === key) {
      found.push({ ...part, keys });
    } else if (key !== undefined && tracker.project.names.mayBeGetter(key)) {
      found.push(...throughGetter(tracker, op, part));
    } else if (key === undefined ? first !== HELD : first === ANY_ELEMENT) {
      // It may or may not be the element that was read, and either answer could make a false report.
      next = next.handed();
    }
  }
  for (const each of tracker.facts.write(tracker.put(next, op, to, found), to)) send(each);
}

/** What a getter of an object that holds the value gives of it. */
function throughGetter(tracker: Tracker, { node }: OpOf<"member">, part: Part): Part[] {
  const routine = tracker.project.callees.getterOf(node);
  if (!routine) return [];
  const { outputs } = tracker.project.effects.of({
    routine,
    root: "this",
    keys: part.keys,
    resource: tracker.resourceOf(part.kind),
  });
  return outputs.flatMap(({ index, keys, kind, maybe }) =>
    index === RESULT ? { keys, kind: kind === "value" ? part.kind : kind, maybe } : [],
  );
}

/** What a property of the value itself, or of a borrow of it, holds of the value. */
function memberOfWhole(tracker: Tracker, op: OpOf<"member">, part: Part): Part[] {
  const { types, resources } = tracker.project;
  const asBorrow = (): Part[] =>
    tracker.project.isObject(types.roughly(op.node))
      ? [{ ...part, kind: "borrow", path: pathTo(part, op.key) }]
      : [];
  // A model may say that a property is plain data, which needs nothing.
  if (part.kind === "borrow") return modelOfProperty(tracker, op).owned === false ? [] : asBorrow();
  if (part.kind !== "value" || op.key === undefined) return [];
  if (tracker.resource.release.includes(op.key)) return [{ ...part, kind: "releaser" }];
  const owner = ownerTypeOf(tracker, op);
  const { model, declaration } = contractOfProperty(tracker, op);
  if (intrinsicOfDeclaration(declaration) === "addressOf") return [{ ...part, kind: "borrow" }];
  if (model.borrowed === "this") return asBorrow();
  if (model.aliases === "this") {
    const type = types.exactly(op.node);
    const keys = tracker.project.isThenable(type) ? [AWAITED] : [];
    return [{ ...part, keys, maybe: part.maybe === true || type !== type.getNonNullableType() }];
  }
  const type = types.roughly(op.node);
  // A resource inside the value may be the part that matters, as in a result that wraps a handle.
  const mayBeIt = resources.of(type) ?? (!resources.of(owner) && type.isTypeParameter());
  return mayBeIt && model.borrowed === undefined ? [{ ...part, maybe: true }] : [];
}

function modelOfProperty(tracker: Tracker, op: OpOf<"member">): MemberModel {
  return contractOfProperty(tracker, op).model;
}

function contractOfProperty(tracker: Tracker, op: OpOf<"member">): Contract {
  const { callees, types } = tracker.project;
  if (op.key === undefined) return NO_CONTRACT;
  const contract = callees.property(ownerTypeOf(tracker, op), op.key);
  // A cast hides the model, and does not change the object.
  const object = contract === NO_CONTRACT && isAccess(op.node) ? op.node.expression : undefined;
  return object && unwrap(object) !== object
    ? callees.property(types.roughly(unwrap(object)), op.key)
    : contract;
}

function pathTo({ path = "" }: Part, key = ANY_ELEMENT): string {
  return `${path}${key}.`;
}

export function stepStore(tracker: Tracker, op: OpOf<"store">, state: State, send: Send): void {
  const { object, key, from, constant } = op;
  const holder = tracker.partsOf(state, object);
  const isHandler = guesses("handler-property", key);
  if (!isHandler && failsToUse(tracker, op, state, object, holder)) return;
  const place = object.place.child(key);
  // What is swapped out of the value is no longer part of it.
  const replaced = holder.filter(isWhole).map((part) => pathTo(part, key));
  const { names } = tracker.project;
  // Behind an accessor, two properties may be one.
  const mayBeOverwritten = ({ slot }: Ref): boolean =>
    state.status === "dead" &&
    slot.parent === object.place &&
    (names.mayBeGetter(key) || names.mayBeGetter(slot.key));
  const swapped = state.without(
    (ref) => mayBeOverwritten(ref) || replaced.some((prefix) => ref.path?.startsWith(prefix)),
  );
  const cleared = key === ANY_ELEMENT ? swapped : tracker.clear(swapped, place);
  const parts = tracker.partsOf(state, from);
  // What the value holds of itself does not keep it alive, unless that can release it.
  const isOwn = holder.some(isWhole);
  const next = !isOwn
    ? tracker.put(cleared, op, place, parts)
    : parts.some(({ kind }) => kind === "releaser")
      ? cleared.handed()
      : cleared;
  for (const each of tracker.facts.write(next, place, constant, from)) send(each);
}
