// Locks that have no guard, and are given back by a method of the lock.
import type { Callee } from "../../frontend/calls/callees.js";
import { THIS } from "../../frontend/contracts/contract.js";
import type { Frontend } from "../../frontend/frontend.js";
import type { CallOp } from "../../ir/graph.js";
import { HELD, type Slot } from "../../ir/slots.js";
import type { Resource } from "../../specs/resource.js";

interface Unlockable {
  readonly slot: Slot;
  readonly method: string;
  readonly isHarmful: boolean;
  readonly leak?: Resource["leak"];
}

/** For a call that takes a lock which a method of the lock gives back: the slot that stands for holding it. */
export function unlockableAt(project: Frontend, op: CallOp, callee: Callee): Unlockable | undefined {
  const { contract } = callee;
  const { acquires, calls, lends } = contract.model;
  if (!acquires || acquires.brief === true || (calls ?? lends) || !op.receiver) return undefined;
  const { callees, lineages } = project;
  const receiverType = callees.receiverTypeOf(callee);
  if (!receiverType) return undefined;
  const subject = contract.subject(acquires.lock);
  const method = receiverType
    .getProperties()
    .find(({ name }) => callees.property(receiverType, name).model.releases === acquires.lock)?.name;
  if (method === undefined || subject.index !== THIS) return undefined;
  const { descriptions } = lineages.of(receiverType);
  const isCounting = descriptions.some(({ value }) => value.lock === "counting");
  const leak = descriptions.find(({ value }) => value.lock && !value.resource)?.value.leak;
  const isHarmful = !isCounting && !callees.property(receiverType, method).model.idempotent;
  return { slot: op.receiver.place.descend([...subject.keys, HELD]), method, isHarmful, leak };
}
