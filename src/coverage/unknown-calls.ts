// The calls that look like a release, or like taking a lock, and of which nothing says what they do. This goes by
// names more freely than the guesses do, as it changes no verdict.
import ts from "typescript";
import { withinBudget } from "../base/budget.js";
import { calleeExpression, receiverExpression } from "../frontend/calls/callees.js";
import { NO_CONTRACT } from "../frontend/contracts/contract.js";
import { argumentsOf } from "../frontend/lower/accesses.js";
import { type CallSite, fileNames } from "../frontend/outline/file-names.js";
import { writesTo } from "../frontend/outline/occurrences.js";
import { callsGiving, sourcesOfVariable } from "../frontend/outline/releases.js";
import { hasBody, isAssignment, lastNameOf, signatureOf, unwrap } from "../frontend/syntax/nodes.js";
import { mayBeWaitedFor } from "../frontend/syntax/promises.js";
import { isSelf } from "../frontend/syntax/uses.js";
import { declarationOfName } from "../frontend/syntax/variables.js";
import { isActiveCall } from "../infer/locks/survey.js";
import type { Project } from "../infer/project.js";
import type { CallNode } from "../ir/graph.js";
import { guesses } from "../specs/guesses/index.js";
import { type Named, ownerOfCall } from "./type-names.js";
import type { Value } from "./values.js";

export interface UnknownCall {
  readonly node: CallNode;
  readonly role: "release" | "lock";
  /** What it may release. For a call of a function that another call gave, it is that function. */
  readonly subject?: ts.Expression;
}

const LOCKING = /^(?:try)?(?:lock|Lock)(?:Async|Sync)?$|^(?:with|acquire|run)\w*(?:Lock|Mutex|Exclusive)$/;
const LOCK = /(?:^[_#]*(?:mutex|lock|redlock|semaphore)|Mutex|Lock|Semaphore)$/;

export function isNamedAsRelease(name: string | undefined): boolean {
  return guesses("closing-name", name) || guesses("unlock-method", name) || name === "rollback";
}

/** `followed` are the values that are followed in the file. */
export function unknownCallsIn(
  project: Project,
  file: ts.SourceFile,
  followed: readonly Value[],
): UnknownCall[] {
  // A function's own word holds only in that function, so it does not make a release known.
  const known = new Set(
    followed.flatMap(({ op, origin }) => (origin.resource.evidence.kind === "own word" ? [] : op.node)),
  );
  const unknownAt = (site: CallSite): UnknownCall | undefined => {
    const { node } = site;
    if (!ts.isCallExpression(node)) return undefined;
    const subject = releasedBy(site);
    if (subject)
      return isUnknownRelease(project, node, subject, known) ? { node, role: "release", subject } : undefined;
    return isUnknownLock(project, site) ? { node, role: "lock" } : undefined;
  };
  return fileNames(file).calls.flatMap((site) => withinBudget(() => unknownAt(site)) ?? []);
}

function releasedBy({ node, name }: CallSite): ts.Expression | undefined {
  const isFreeing = guesses("freeing-name", name);
  if (!isFreeing && !isNamedAsRelease(name) && !guesses("releaser-name", name)) return undefined;
  const [argument, more] = argumentsOf(node).map(unwrap);
  const receiver = receiverExpression(node);
  const isVariable = argument && !more && lastNameOf(argument) !== undefined;
  if (isVariable && (isFreeing || (!receiver && isNamedAsRelease(name)))) return argument;
  if (receiver) return isNamedAsRelease(name) && !isSelf(receiver) ? receiver : undefined;
  return argument ? undefined : calleeExpression(node);
}

function isUnknownRelease(
  project: Project,
  call: CallNode,
  subject: ts.Expression,
  known: ReadonlySet<ts.Node>,
): boolean {
  const sources = sourcesOf(subject);
  if (sources.some((source) => known.has(source))) return false;
  if (subject === calleeExpression(call)) return sources.some((source) => isUnseen(project, source));
  if (!isUnseen(project, call)) return false;
  const callee = project.callees.of(call);
  const resource = subject === callee.receiver ? project.resourceOfReceiver(callee) : undefined;
  return ![...(resource?.release ?? []), ...(resource?.settle ?? [])].includes(callee.name);
}

/** Whether a call has no body to read, and no tag or model. */
export function isUnseen({ callees, types }: Project, call: CallNode): boolean {
  // This is one question to the checker, where to resolve the call is many.
  if (types.symbolOf(calleeExpression(call))?.declarations?.map(signatureOf).some(hasBody)) return false;
  return callees.of(call).contract === NO_CONTRACT && callees.targetsOf(call).bodies.length === 0;
}

function isUnknownLock(project: Project, { node, name }: CallSite): boolean {
  const receiver = receiverExpression(node);
  const isOnLock = receiver !== undefined && LOCK.test(lastNameOf(receiver) ?? "");
  const isLocking = isOnLock || LOCKING.test(name ?? "");
  if (!(isLocking || guesses("lock-method", name)) || !mayBeWaitedFor(node)) return false;
  const callee = project.callees.of(node);
  if (callee.contract !== NO_CONTRACT || isActiveCall(project, node)) return false;
  const isUntyped = callee.overloads.all.length === 0;
  // A body that is not seen to lock is worth a mention only if its names leave no doubt.
  return isUntyped || (project.returnsPromise(callee) && (isLocking || isUnseen(project, node)));
}

/** The calls whose result a variable or a field is given, in its own file. */
export function sourcesOf(expression: ts.Expression): CallNode[] {
  const inner = unwrap(expression);
  if (ts.isPropertyAccessExpression(inner)) {
    const writes = writesTo(inner.getSourceFile(), `.${inner.name.text}`);
    return writes.flatMap((write) => (isAssignment(write) ? callsGiving(write.right) : []));
  }
  const declared = ts.isIdentifier(inner) ? declarationOfName(inner) : undefined;
  const sources = declared ? sourcesOfVariable(declared) : callsGiving(inner);
  return sources.filter((source) => ts.isCallExpression(source) || ts.isNewExpression(source));
}

/** The type or the function for which a model is missing. */
export function ownerOf(project: Project, { node, subject }: UnknownCall): Named {
  const [source] = subject === calleeExpression(node) ? sourcesOf(subject) : [];
  const { name, from } = ownerOfCall(project, source ?? node);
  const receiver = receiverExpression(node);
  return { name: from === undefined && receiver ? (lastNameOf(receiver) ?? name) : name, from };
}
