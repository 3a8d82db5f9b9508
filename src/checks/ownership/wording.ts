// The phrases that findings about ownership share.
import ts from "typescript";
import { code, lineOfNode } from "../../base/finding.js";
import type { Tracker } from "../../engine/tracker.js";
import {
  ASYNC_DISPOSE,
  CALL,
  describe,
  DISPOSE,
  isAssignment,
  isDiscarded,
  lastNameOf,
  receiverOf,
} from "../../frontend/syntax/nodes.js";
import type { Op } from "../../ir/graph.js";
import { ANY_ELEMENT, isElement } from "../../ir/place.js";
import { AWAITED, HELD, type Slot } from "../../ir/slots.js";
import { describeEvidence, isLearnt, placeOfNode } from "../../specs/evidence.js";
import { guesses } from "../../specs/guesses/index.js";
import type { Resource } from "../../specs/resource.js";

export function nameOfSlot(slot: Slot): string {
  const { variable, keys } = slot.place;
  if (variable.kind === "temporary") return variable.node ? describe(variable.node) : "the value";
  const steps = keys.filter((key) => !key.startsWith("<"));
  return (
    variable.name +
    steps.map((key) => (key === ANY_ELEMENT ? "[…]" : isElement(key) ? `[${key}]` : `.${key}`)).join("")
  );
}

/** How a message refers to the followed value. */
export function nameOfValue(tracker: Tracker): string {
  const { op, slots, resource } = tracker.origin;
  const [slot] = slots;
  if (!op) return slot ? code(nameOfSlot(slot)) : "The value";
  if (op.kind === "next") {
    const item = op.to.variable.node ?? op.node;
    return code(describe((ts.isVariableDeclarationList(item) && item.declarations[0]?.name) || item));
  }
  const holder = holderOf(op.node);
  const target = isAssignment(holder)
    ? holder.left
    : ts.isVariableDeclaration(holder)
      ? holder.name
      : undefined;
  const keys = wrapperOf(tracker)
    ? []
    : (slot?.keys.filter((key) => !key.startsWith("<") && !isElement(key)) ?? []);
  if (ts.isPropertyDeclaration(holder)) return code(["this", holder.name.getText(), ...keys].join("."));
  if (target && ts.isExpression(target)) {
    const name = code([describe(target), ...keys].join("."));
    return slot?.keys.includes(ANY_ELEMENT)
      ? `An element of ${name}`
      : slot?.key === AWAITED
        ? `The value of ${name}`
        : name;
  }
  const lock = slots.find(({ key }) => key === HELD);
  if (lock)
    return resource.release.includes(CALL) && !isDiscarded(op.node)
      ? `The releaser of ${code(nameOfSlot(lock))}`
      : code(nameOfSlot(lock));
  if (op.kind !== "call") return op.to ? code(nameOfSlot(op.to)) : "The value";
  return keys.length > 0
    ? `${code(keys.join("."))} in the result of ${code(describe(op.node))}`
    : `The result of ${code(describe(op.node))}`;
}

/** What takes the value of an expression, also where that is one of a choice, as in `given ?? create()`. */
function holderOf(node: ts.Node): ts.Node {
  const holder = receiverOf(node);
  const isChoice =
    ts.isConditionalExpression(holder) || (ts.isBinaryExpression(holder) && !isAssignment(holder));
  return isChoice ? holderOf(holder) : holder;
}

/** What did something: "by `close()`", or "at the end of its `using` scope". */
export function agentOf(op: Op, tracker?: Tracker): string {
  if (op.kind === "dispose") {
    const holder = code(nameOfSlot(op.from));
    const isOwn = tracker?.origin.status !== "owned" || holder === nameOfValue(tracker);
    return isOwn
      ? "at the end of its `using` scope"
      : `at the end of the scope of ${holder} (line ${lineOfNode(op.node)})`;
  }
  if (op.kind === "spread") return `by the loop on line ${lineOfNode(op.node)}`;
  const name =
    op.kind === "call" && !ts.isTaggedTemplateExpression(op.node)
      ? lastNameOf(op.node.expression)
      : undefined;
  return `by ${code(name === undefined ? describe(op.node) : `${name}()`)} on line ${lineOfNode(op.node)}`;
}

/** How to release a resource: "Call `close()`". */
export function wayToRelease({ release, harmful, freedBy = [], terms }: Resource): string {
  if (terms.advice !== undefined) return terms.advice;
  if (release.length === 0 && freedBy[0] !== undefined) return `Pass it to ${code(`${freedBy[0]}()`)}`;
  const method = [...release, ...harmful].find((key) => key !== DISPOSE && key !== ASYNC_DISPOSE);
  return method === CALL ? "Call it" : method === undefined ? "Release it" : `Call ${code(`${method}()`)}`;
}

/** For a resource that was learnt from the program, a sentence that says why it is one. */
export function reasonFor({ evidence }: Pick<Resource, "evidence">): string {
  return isLearnt(evidence) ? ` It needs a release because ${describeEvidence(evidence)}.` : "";
}

/** The closing method of the object that holds the value out of sight. The reader knows only that object. */
export function wrapperOf({ project, origin: { op, slots } }: Tracker): string | undefined {
  const key = slots[0]?.keys.find((each) => !each.startsWith("<"));
  if (op?.kind !== "call" || key === undefined) return undefined;
  const type = project.resultType(op);
  const closing = type.getProperties().find(({ name }) => guesses("closing-name", name))?.name;
  const holder = holderOf(op.node);
  if (closing === key)
    return ts.isVariableDeclaration(holder) && ts.isIdentifier(holder.name) ? key : undefined;
  return type.isClass() || !project.lineages.propertyOf(type, key) ? closing : undefined;
}

/** Why the object that `wrapperOf` is about needs a release. */
export function reasonForWrapper({ origin: { madeBy } }: Tracker, closing: string): string {
  if (!madeBy) return "";
  const what = `the result of ${code(describe(madeBy))}`;
  return reasonFor({ evidence: { kind: "class", method: closing, what, place: placeOfNode(madeBy) } });
}
