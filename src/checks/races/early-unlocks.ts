// Finds work that is returned without `await` under a lock, and so goes on after the lock has been let go. A promise
// that is also kept, that only waits for another task, or whose work takes the same lock, is meant to outlive the lock.
import ts from "typescript";
import { code, type Finding, spanOf } from "../../base/finding.js";
import { calleeExpression, receiverExpression } from "../../frontend/calls/callees.js";
import { isCollection, isPromiseMethod } from "../../frontend/calls/timing.js";
import { isSameClass } from "../../frontend/locks/identity.js";
import { isSameInstance } from "../../frontend/locks/paths.js";
import { argumentsOf } from "../../frontend/lower/accesses.js";
import { shortCircuitOf } from "../../frontend/lower/expressions.js";
import { callsOfName } from "../../frontend/outline/by-name.js";
import { type CallSite, fileNames, nameOfCall, namesOf } from "../../frontend/outline/file-names.js";
import { isLazyAssignment } from "../../frontend/outline/occurrences.js";
import {
  constantInitializer,
  describe,
  type FunctionNode,
  hasBody,
  isAsync,
  isGenerator,
  parametersOf,
  routineOf,
  unwrap,
} from "../../frontend/syntax/nodes.js";
import { contains, findOwn, has } from "../../frontend/syntax/tree.js";
import { usesOfBinding } from "../../frontend/syntax/uses.js";
import { declarationOfName, referencesOf } from "../../frontend/syntax/variables.js";
import { isOpen } from "../../frontend/types/type-kinds.js";
import { type Hold, takes } from "../../infer/locks/events.js";
import { inLockHolders } from "../../infer/locks/inherited.js";
import { stepsOf } from "../../infer/locks/steps.js";
import { type Timeline, timelineOf } from "../../infer/locks/timeline.js";
import type { Project } from "../../infer/project.js";
import type { CallNode } from "../../ir/graph.js";
import { guesses } from "../../specs/guesses/index.js";
import { awaitCure } from "../ownership/escapes.js";
import { writeAt } from "./accesses.js";
import { isUnderLock } from "./lock-sets.js";
import { taskOf } from "./tasks.js";

const MAX_CALLEES = 3;

export function earlyUnlocks(project: Project, file: ts.SourceFile): Finding[] {
  return inLockHolders(project, file, (routine) => {
    const timeline = hasBody(routine) && !isGenerator(routine) ? timelineOf(project, routine) : undefined;
    if (!hasBody(routine) || !timeline?.guards.length) return [];
    return findOwn(routine.body, ts.isReturnStatement).flatMap(
      (exit) => findingAt(project, timeline, exit) ?? [],
    );
  });
}

function findingAt(project: Project, timeline: Timeline, exit: ts.ReturnStatement): Finding | undefined {
  const { graph } = timeline;
  for (const call of exit.expression ? callsReturned(exit.expression) : []) {
    const [op, last] = [graph.callAt(call), timeline.operationAt(exit)];
    const isEndedByScope = (hold: Hold): boolean =>
      hold.isBrief === true &&
      hold.isCertain &&
      !hold.isOperand &&
      hold.lock.kind !== "pool" &&
      last !== undefined &&
      timeline.at(last).some(({ node, isCertain }) => node === hold.node && isCertain) &&
      isUnlockedOnLeaving(timeline, hold, exit);
    const hold = op && timeline.around(op).find(isEndedByScope);
    if (!hold || !givesPromise(project, call) || !goesOn(project, call)) continue;
    if (mayTakeAgain(project, timeline, exit, call, hold) || needsNoLock(project, call)) continue;
    const lock = code(hold.lock.text);
    return {
      kind: "unlockedEarly",
      span: spanOf(exit),
      label: "returned here",
      data: {
        lock,
        work: code(describe(call)),
        async: isAsync(graph.routine) ? "" : ", in an `async` function",
      },
      related: [{ span: spanOf(hold.node), label: `${lock} is held from here` }],
      cures: isAsync(graph.routine) && exit.expression ? [awaitCure(exit.expression)] : [],
    };
  }
  return undefined;
}

/** The calls whose very promise an expression gives, and that nothing else gets. */
function callsReturned(expression: ts.Expression): CallNode[] {
  const node = unwrap(expression);
  if (ts.isCallExpression(node) || ts.isNewExpression(node)) return [node];
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].flatMap(callsReturned);
  if (ts.isBinaryExpression(node))
    return shortCircuitOf(node.operatorToken.kind) && !isLazyAssignment(node)
      ? callsReturned(node.right)
      : [];
  const declared = ts.isIdentifier(node) ? declarationOfName(node) : undefined;
  const value = constantInitializer(declared?.parent);
  if (!declared || !value || routineOf(declared) !== routineOf(node)) return [];
  const isAwaited = referencesOf(declared).some(({ parent }) => ts.isAwaitExpression(parent));
  const isOnlyReturned = !isAwaited && usesOfBinding(declared).every(({ kind }) => kind === "returned");
  return isOnlyReturned ? callsReturned(value) : [];
}

/** As against a lock that is left held, for other code to give back. */
function isUnlockedOnLeaving(timeline: Timeline, hold: Hold, exit: ts.Node): boolean {
  return timeline.graph.ops.some(
    (op) =>
      (op.kind === "dispose" || (op.context.finalizing !== undefined && op.node.pos >= exit.end)) &&
      timeline
        .at(op)
        .some(({ node, endsHere }) => node === hold.node && (endsHere === true || op.kind === "dispose")),
  );
}

/** A callback of any type gives a promise if one of the program's calls passes an `async` function for it. */
function givesPromise(project: Project, call: CallNode): boolean {
  const { types, callees, program } = project;
  const type = types.of(call);
  if (project.mayBeThenable(type)) return true;
  const callee = calleeExpression(call);
  const parameter = isOpen(type) && ts.isIdentifier(callee) ? declarationOfName(callee)?.parent : undefined;
  if (!parameter || !ts.isParameter(parameter) || !hasBody(parameter.parent)) return false;
  const { parent: wrapper } = parameter;
  return callsOfName(program, namesOf(wrapper).name ?? "").some(({ node }) => {
    const argument = argumentsOf(node)[parametersOf(wrapper).indexOf(parameter)];
    const given = argument && callees.of(node).body === wrapper ? callees.functionOf(argument) : undefined;
    const signature = given && types.signatureDeclaredBy(given);
    return project.isThenable(signature && types.roughResultOf(signature));
  });
}

/** Whether a call starts work that is not over when it returns. */
function goesOn(project: Project, call: CallNode, depth = 0): boolean {
  const callee = project.callees.of(call);
  const { body, standard, name } = callee;
  const startsWork = (expression: ts.Expression): boolean =>
    callsReturned(expression).some(
      (inner) => givesPromise(project, inner) && goesOn(project, inner, depth + 1),
    );
  if (isPromiseMethod(callee)) return startsWork(receiverExpression(call) ?? call);
  if (ts.isNewExpression(call)) return standard === "PromiseConstructor" && !isSettledByOthers(call);
  if (standard === "PromiseConstructor")
    return (
      name !== "reject" &&
      argumentsOf(call).some(
        (argument) => startsWork(argument) || (name !== "resolve" && has(argument, ts.isCallExpression)),
      )
    );
  if (isCollection(callee)) return false;
  if (!body || depth > MAX_CALLEES) return true;
  return waits(body) || namesOf(body).returned.some(startsWork);
}

function waits({ body }: FunctionNode): boolean {
  const isWait = (node: ts.Node): node is ts.Node =>
    ts.isAwaitExpression(node) || node.kind === ts.SyntaxKind.AwaitKeyword;
  return findOwn(body, isWait).length > 0;
}

/** Whether an executor puts its `resolve` away, for some other task to call. That task may need the lock. */
function isSettledByOthers(making: ts.NewExpression): boolean {
  const [executor] = making.arguments ?? [];
  const [resolve] = executor ? parametersOf(unwrap(executor)) : [];
  return (
    !resolve ||
    usesOfBinding(resolve.name).some(
      (use) =>
        use.kind === "stored" ||
        (use.kind === "passed" && ["push", "add", "set", "on", "once"].includes(use.name ?? "")),
    )
  );
}

/** Whether the work is a function of this file that writes nothing, and that the file also calls with no lock. */
function needsNoLock(project: Project, call: CallNode): boolean {
  const { body, name } = project.callees.of(call);
  const file = call.getSourceFile();
  if (body?.getSourceFile() !== file) return false;
  const task = taskOf(project, body);
  const writes = (step: ts.Node): boolean =>
    writeAt(project, task, step) !== undefined ||
    (ts.isCallExpression(step) && guesses("store-write", nameOfCall(step)));
  const isUnlocked = ({ node }: CallSite): boolean =>
    !contains(body, node) && project.callees.of(node).body === body && !isUnderLock(project, node);
  return (
    !task.steps.some(writes) && fileNames(file).calls.some((site) => site.name === name && isUnlocked(site))
  );
}

/** To await work that takes the lock would be a deadlock. */
function mayTakeAgain(
  project: Project,
  timeline: Timeline,
  exit: ts.Node,
  call: CallNode,
  { lock }: Hold,
): boolean {
  return timeline.calls.some(
    (op) =>
      [exit, call].some(({ pos, end }) => op.node.pos >= pos && op.node.end <= end) &&
      stepsOf(project, timeline, op).some(
        ({ event }) => takes(event) && (isSameInstance(event.lock, lock) || isSameClass(event.lock, lock)),
      ),
  );
}
