// Finds an interval that nothing can clear, and that uses a field which the closing method releases.
import ts from "typescript";
import { append } from "../../../base/collections.js";
import type { Finding } from "../../../base/finding.js";
import { nameOfCall } from "../../../frontend/outline/file-names.js";
import { isDiscarded, routineOf } from "../../../frontend/syntax/nodes.js";
import { memberNameOf, type SelfUse, selfUsesOf } from "../../../infer/classes/members.js";
import type { CallNode } from "../../../ir/graph.js";
import { fieldFinding, type Owner, releaseOnClosing } from "./owner.js";

export function intervalsLeftRunning(owner: Owner, member: ts.Node): Finding[] {
  const { project, family, closing } = owner;
  const usesByCall = new Map<CallNode, SelfUse[]>();
  for (const use of selfUsesOf(member)) {
    const call = routineOf(use.node).parent as ts.Node | undefined;
    if (call && ts.isCallExpression(call) && isDiscarded(call) && project.names.mayAcquire(nameOfCall(call)))
      append(usesByCall, call, use);
  }
  return [...usesByCall].flatMap(([call, uses]) => {
    const { contract, model } = project.callees.of(call);
    if (!contract.model.repeats || !model?.types?.[contract.model.as ?? ""]?.lasting) return [];
    const reached = family.reach(uses.flatMap((use) => family.methodsNamed(memberNameOf(use))));
    const field = [...uses, ...[...reached].flatMap(selfUsesOf)]
      .flatMap(({ keys }) => keys.slice(0, 1))
      .find((name) => releaseOnClosing(owner, name));
    return field === undefined ? [] : fieldFinding("intervalOutlivesField", call, field, closing);
  });
}
