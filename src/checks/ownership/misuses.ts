// Words the uses of dead values and stale borrows that following a value met. Only the first on each path is met.
import type ts from "typescript";
import { code, type Finding, type RelatedPlace, spanOf } from "../../base/finding.js";
import type { Trace } from "../../engine/follow.js";
import type { BadUse } from "../../engine/origin.js";
import type { Tracker } from "../../engine/tracker.js";
import { argumentsOf } from "../../frontend/lower/accesses.js";
import { asksIfOpen } from "../protocols/transactions.js";
import { agentOf, nameOfSlot, nameOfValue, wrapperOf } from "./wording.js";

export function misuseFindings({ tracker }: Trace): Finding[] {
  return [...tracker.badUses.values()].flatMap((use) => findingOf(tracker, use) ?? []);
}

function findingOf(tracker: Tracker, use: BadUse): Finding | undefined {
  const { op, operand, part, state } = use;
  const used = part.capture?.ref ?? part;
  const cause = used.kind === "stale" ? used.by : state.death?.op;
  if (!cause || (use.kind === "second-release" && asksIfOpen(op, tracker.resource))) return undefined;
  const verb = used.kind === "stale" ? "invalidated" : (state.death?.verb ?? "released");
  const inLoop = cause.first >= op.first && op.context.loop !== undefined;
  const slot = part.capture?.ref.slot ?? (wrapperOf(tracker) ? operand : operand.descend(part.keys));
  const isUnnamed = slot.place.variable.kind === "temporary";
  const made = tracker.origin.op;
  const related: RelatedPlace[] = [
    ...(made?.kind === "call" && tracker.origin.status === "owned"
      ? [{ span: spanOf(made.node), label: "acquired here" }]
      : []),
    ...(cause === op
      ? []
      : [
          {
            span: spanOf(cause.node),
            label: cause.kind === "dispose" ? "released when this goes out of scope" : `${verb} here`,
          },
        ]),
  ];
  const kinds = { stale: "staleBorrow", borrow: "borrowOutlivesOwner" } as Record<string, string>;
  const twice =
    op.kind === "dispose"
      ? "releasedAgainByUsing"
      : verb === "released"
        ? "releasedTwice"
        : "releasedAfterMove";
  return {
    kind:
      use.kind === "second-release"
        ? twice
        : (kinds[used.kind] ?? (verb === "released" ? "useAfterRelease" : "useAfterMove")),
    span: spanOf(nodeOf(use)),
    label: use.kind === "second-release" ? "released again here" : "used here",
    data: {
      name: isUnnamed ? nameOfValue(tracker) : code(nameOfSlot(slot)),
      owner: nameOfValue(tracker).replace(/^The/, "the"),
      verb,
      how: `${agentOf(cause, tracker)}${inLoop ? ", in the previous iteration of the loop" : ""}`,
      advice: inLoop ? "Release it after the loop." : "Release it after its last use.",
    },
    related,
  };
}

function nodeOf({ op, operand }: BadUse): ts.Node {
  return (op.kind === "call" && argumentsOf(op.node)[op.args.indexOf(operand)]) || op.node;
}
