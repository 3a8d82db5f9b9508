// What a tag or a model says that a callee does with an operand.
import { hasOption } from "../../frontend/calls/arguments.js";
import type { Callee } from "../../frontend/calls/callees.js";
import { isReturned } from "../../frontend/calls/overloads.js";
import { isStateKey, mayEndTransaction, transitionAt } from "../../frontend/calls/transitions.js";
import { coversIndex, NO_CONTRACT, type SubjectField, THIS } from "../../frontend/contracts/contract.js";
import { AWAITED, KEPT } from "../../ir/slots.js";
import { type Effect, HANDED, kills, type Output, RESULT, TAKES, USES } from "../../specs/effect.js";
import { guesses } from "../../specs/guesses/index.js";
import type { Options } from "../origin.js";
import { names, type Operand, verbOf } from "./operands.js";

/** The duty is over, and the value is still there. */
const ENDS = kills("ended");

/** What one of the resource's own release methods does. A commit that fails leaves it to be rolled back, or not. */
export function releaseEffect({ tracker, op }: Operand): Effect {
  const isCommit = tracker.resource.terms.commit?.includes(op.name ?? "") ?? false;
  return { ...kills("released"), thrown: isCommit ? HANDED : 0 };
}

/** What a call does to a state of one of its operands. Code with a body is left to its summary. */
function effectOnState(operand: Operand, callee: Callee): Effect | undefined {
  const { op, index, part } = operand;
  const transition = transitionAt(op, callee);
  const isOfSubject =
    transition?.subject.index === index && transition.subject.keys.length === part.keys.length - 1;
  if (isOfSubject && !transition.enters && part.keys.at(-1)?.startsWith(transition.key))
    // To leave every state at once shows no care for this one.
    return part.keys.at(-1) === transition.key ? ENDS : TAKES;
  if (isOfSubject) return USES;
  if (mayEndTransaction(op, callee, part.keys.at(-1))) return TAKES;
  // Listeners go with an object that is closed, where a transaction stays open on a connection that goes back.
  const isClosed = index === THIS && guesses("closing-name", callee.name);
  if (isClosed && !operand.tracker.resource.terms.commit) return TAKES;
  const isGivenBack = index === THIS || names(operand, callee, "consumes", []);
  return isGivenBack && part.keys.length === 1 && !callee.body ? USES : undefined;
}

export function contractEffect(operand: Operand, callee: Callee): Effect | undefined {
  const { tracker, op, index, part } = operand;
  const { contract } = callee;
  const onState = isStateKey(part.keys.at(-1)) ? effectOnState(operand, callee) : undefined;
  if (onState ?? contract === NO_CONTRACT) return onState;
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
  if (says("borrowed") && givesDependent(operand, callee)) {
    outputs.push({ index: RESULT, keys: resultKeys, kind: "borrow" });
  }
  if (says("aliases") && tracker.project.aliasHolds(op.node, callee))
    outputs.push({
      index: RESULT,
      keys: [...resultKeys, ...(contract.model.aliasesAt?.split(".") ?? [])],
      kind: "value",
    });
  const covers = (field: SubjectField): boolean =>
    contract
      .subjects(field)
      .some((subject) => coversIndex(subject, index, op.args.length) && subject.keys.length === 0);
  const { keepsIf, throws, inert, snapshots, opens, strict } = contract.model;
  const isKept =
    (says("keeps") || covers("keeps") || covers("evicts")) &&
    (!keepsIf || hasOption(tracker.project.callees, op.node, contract, keepsIf));
  if (isKept || covers("consumes")) {
    const isStore = index !== THIS && tracker.project.resourceOfReceiver(callee);
    if (isStore && isWhole) outputs.push({ index: THIS, keys: [KEPT], kind: "value" });
    if (isWhole && index !== THIS && callee.overloads.ask((declaration) => isReturned(declaration, index)))
      outputs.push({ index: RESULT, keys: [], kind: "value" });
    return { ...TAKES, outputs };
  }
  // The copy of a descriptor or a pointer is as good as the original.
  const { declared, release } = tracker.resource;
  if (covers("copies") && part.kind === "value" && declared && release.length === 0) return TAKES;
  const isOwnMethod = index === THIS && isWhole;
  const isDescribed =
    contract.complete || outputs.length > 0 || says("invalidates") || says("waits") || says("copies");
  if (!isDescribed && !(isOwnMethod && Object.keys(contract.model).length > 0)) return undefined;
  const late = outputs.length === 0 && !inert && !snapshots && resultKeys.length > 0;
  // A call that unwraps a result and throws has disposed of it.
  const thrown = (throws && says("aliases")) || (opens && isOwnMethod) ? HANDED : 0;
  const invalidates = says("invalidates") && (!strict || isStrict(tracker.options));
  return { ...USES, thrown, outputs, late, invalidates, retakes: opens && inert && isOwnMethod };
}

/** Whether a result can die with its owner. A plain object that the call was given, and gives back, does not. */
function givesDependent(
  { tracker: { project, resource }, op }: Operand,
  { overloads, contract }: Callee,
): boolean {
  // What is made from a name or an address, as a path is from its directory, may be a plain value too.
  if (contract.model.inert) return resource.terms.heldByBorrows === true && resource.release.length === 0;
  const isGivenBack = op.args.some((_, at) => overloads.ask((declaration) => isReturned(declaration, at)));
  return isGivenBack ? project.resourceOfResult(op) !== undefined : project.isObject(project.resultType(op));
}

/** A summary may take every call as a way out only to save time. */
function isStrict({ everyCallThrows, purpose }: Options): boolean {
  return everyCallThrows === true && purpose === "reports";
}
