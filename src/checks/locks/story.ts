// The phrases and places that findings about locks share.
import path from "node:path";
import type ts from "typescript";
import { code, type Finding, lineOf, type RelatedPlace, type Span, spanOf } from "../../base/finding.js";
import { describe } from "../../frontend/syntax/nodes.js";
import type { CriticalPair } from "../../infer/locks/critical-pairs.js";
import type { Hold } from "../../infer/locks/events.js";

/** "line 3", or "store.ts:3" for another file. */
function placeOf(node: ts.Node, from: ts.SourceFile): string {
  const span = spanOf(node);
  return span.file === from ? `line ${lineOf(span)}` : fileAndLine(span, from);
}

export function fileAndLine(span: Span, from: ts.SourceFile): string {
  return `${path.posix.relative(path.posix.dirname(from.fileName), span.file.fileName)}:${lineOf(span)}`;
}

/** A finding at a node, which says what is held there and since when. */
export function underLock(
  kind: string,
  node: ts.Node,
  held: Hold,
  label: string,
  data: Record<string, string>,
): Finding {
  const span = spanOf(node);
  const name = code(held.lock.text);
  const related = held.node === node ? [] : [{ span: spanOf(held.node), label: `${name} is held from here` }];
  return { kind, span, label, related, data: { ...data, held: name, since: placeOf(held.node, span.file) } };
}

/** A finding about a pair, which also says through which call the event is done. `label` is for the event. */
export function findingAt(
  kind: string,
  { op, held, event }: CriticalPair,
  label: string,
  data: Record<string, string> = {},
): Finding {
  if (event.node === op.node) return underLock(kind, op.node, held, label, { ...data, through: "" });
  const through = ` through ${code(describe(op.node))} (${placeOf(event.node, op.node.getSourceFile())})`;
  const finding = underLock(kind, op.node, held, "through this call", { ...data, through });
  return withRelated(finding, [{ span: spanOf(event.node), label }]);
}

export function withRelated(finding: Finding, places: readonly RelatedPlace[]): Finding {
  return { ...finding, related: [...(finding.related ?? []), ...places] };
}
