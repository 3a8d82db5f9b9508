// Words a leak of a transaction. It must not be committed after a failure, so `finally` is no cure.
import { code, type Finding } from "../../base/finding.js";
import { DISPOSERS } from "../../frontend/syntax/nodes.js";
import type { Resource } from "../../specs/resource.js";

export function asOpenTransaction(
  finding: Finding,
  { release, terms }: Resource,
  threw: boolean | undefined,
): Finding {
  const rollback = release.find((key) => !terms.commit?.includes(key) && !DISPOSERS.includes(key));
  const undo = rollback === undefined ? "Roll it back" : `Call ${code(`${rollback}()`)}`;
  const isNever = finding.kind === "neverReleased";
  const advice = isNever
    ? `Commit it when the work is done. ${undo} in a \`catch\` block, and rethrow.`
    : threw
      ? `${undo} in a \`catch\` block, and rethrow.`
      : "Commit it or roll it back on that path too.";
  const data = { ...finding.data, advice, ...(isNever && { when: "on any path" }) };
  return { ...finding, kind: "transactionLeftOpen", data };
}
