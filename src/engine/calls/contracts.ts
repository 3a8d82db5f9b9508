// What a tag or a model says that a callee does with an operand.
import { hasOption } from "../../frontend/calls/arguments.js";
import type { Callee } from "../../frontend/calls/callees.js";
import { isReturned } from "../../frontend/calls/overloads.js";
import { coversIndex, NO_CONTRACT, type SubjectField, THIS } from "../../frontend/contracts/contract.js";
import { AWAITED, KEPT } from "../../ir/slots.js";
import {
  type Effect,
  HANDED,
  kills,
  MAY_RELEASE,
  type Output,
  RESULT,
  TAKES,
  USES,
} from "../../specs/effect.js";
import { names, type Operand, verbOf } from "./operands.js";

/** The duty is over, and the value is still there. */
const ENDS: Effect = MAY_RELEASE;

export function contractEffect(operand: Operand, callee: Callee): Effect | undefined {
  const { tracker, op, index, part } = operand;
  const { contract } = callee;
  if (contract === NO_CONTRACT) return undefined;
  const isWhole = part.keys.length === 0;
  const says = (field: SubjectField): boolean => names(operand, callee, field);
  if (says("transfers")) return kills("transferred");
  if (says("ends")) return ENDS;
  // What a standard store has lent goes with it when it moves.
  if (says("consumes"))
    return {
      ...kills(verbOf(operand, callee)),
      freesBorrows: callee.standard !== undefined && contract.model.owned === true,
    };

  const outputs: Output[] = [];
  const resultKeys = tracker.project.returnsPromise(callee) ? [AWAITED] : [];
  if (says("borrowed") && tracker.project.isObject(tracker.project.resultType(op))) {
    outputs.push({ index: RESULT, keys: resultKeys, kind: "borrow" });
  }
  if (says("aliases") && tracker.project.aliasHolds(op.node, callee))
    outputs.push({ index: RESULT, keys: resultKeys, kind: "value" });
  const covers = (field: SubjectField): boolean =>
    contract
      .subjects(field)
      .some((subject) => coversIndex(subject, index, op.args.length) && subject.keys.length === 0);
  const { keepsIf, throws, inert, snapshots } = contract.model;
  const isKept =
    (says("keeps") || covers("keeps")) &&
    (!keepsIf || hasOption(tracker.project.callees, op.node, contract, keepsIf));
  if (isKept || covers("consumes")) {
    const isStore = index !== THIS && tracker.project.resourceOfReceiver(callee);
    if (isStore && isWhole) outputs.push({ index: THIS, keys: [KEPT], kind: "value" });
    if (isWhole && index !== THIS && callee.overloads.ask((declaration) => isReturned(declaration, index)))
      outputs.push({ index: RESULT, keys: [], kind: "value" });
    return { ...TAKES, outputs };
  }
  const isOwnMethod = index === THIS && isWhole;
  const isDescribed =
    contract.complete || outputs.length > 0 || says("invalidates") || says("waits") || says("copies");
  if (!isDescribed && !(isOwnMethod && Object.keys(contract.model).length > 0)) return undefined;
  const late = outputs.length === 0 && !inert && !snapshots && resultKeys.length > 0;
  // A call that unwraps a result and throws has disposed of it.
  const thrown = throws && says("aliases") ? HANDED : 0;
  return { ...USES, thrown, outputs, late, invalidates: says("invalidates") };
}
