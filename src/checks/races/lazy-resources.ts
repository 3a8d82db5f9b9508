// A lazy initialisation that stores a resource. If two callers both run it, nothing can release the first one's.
import ts from "typescript";
import { nameOfCall } from "../../frontend/outline/file-names.js";
import { mentionsOf } from "../../frontend/outline/occurrences.js";
import { asRelease } from "../../frontend/outline/releases.js";
import { conditionOf } from "../../frontend/syntax/conditions.js";
import { routineOf } from "../../frontend/syntax/nodes.js";
import { contains } from "../../frontend/syntax/tree.js";
import { usesOf } from "../../frontend/syntax/uses.js";
import { declarationOfName } from "../../frontend/syntax/variables.js";
import type { Acquisition } from "../../infer/acquisitions.js";
import { callsBehind } from "../../infer/classes/members.js";
import { exitOf } from "../../infer/locks/conditions.js";
import type { Project } from "../../infer/project.js";
import { decide } from "../../ir/conditions.js";
import type { CallNode } from "../../ir/graph.js";
import { mayGiveAt } from "../../relevance/endings.js";
import { guesses } from "../../specs/guesses/index.js";
import { readAt } from "./accesses.js";
import { sees } from "./accessors.js";
import { branchesOf } from "./order.js";
import { exitAt, givenTo, type Task } from "./tasks.js";
import type { Update } from "./updates.js";

/** The call that gives the resource. */
export function resourceLostBy(project: Project, task: Task, update: Update): CallNode | undefined {
  const { state, write, suspensions } = update;
  if (!isWhenEmpty(project, task, update)) return undefined;
  const source = write.values.flatMap(callsStored).find((call) => givesResource(project, call, write.name));
  const since = suspensions.at(-1)?.at ?? 0;
  const isLookedAt = (node: ts.Node): boolean => {
    const read = node.pos >= since && node.end <= write.node.pos ? readAt(project, task, node) : undefined;
    return read !== undefined && read.name === write.name && sees(read, state);
  };
  return source && !task.sourcesOf([...task.steps, ...task.tests]).some(isLookedAt) ? source : undefined;
}

/** The calls whose results a value is, or has in its fields. */
function callsStored(value: ts.Node): CallNode[] {
  if (ts.isPropertyAssignment(value)) return callsStored(value.initializer);
  if (ts.isShorthandPropertyAssignment(value)) return callsStored(value.name);
  if (!ts.isExpression(value)) return [];
  if (ts.isObjectLiteralExpression(value)) return value.properties.flatMap(callsStored);
  const declaration = ts.isIdentifier(value) ? declarationOfName(value)?.parent : undefined;
  return declaration && ts.isParameter(declaration)
    ? givenTo(declaration).flatMap(callsStored)
    : callsBehind(value);
}

/** Whether the test lets the task through to the write if it finds the state empty. */
function isWhenEmpty(project: Project, task: Task, { state, read, write, test }: Update): boolean {
  if (!test || read === write.read) return test !== undefined;
  const isState = (node: ts.Node): boolean => {
    const other = readAt(project, task, node);
    return node === read.node || (other !== undefined && other.name === write.name && sees(other, state));
  };
  const answer = decide(conditionOf(test as ts.Expression), (subject) =>
    task.sourcesOf([subject]).some(isState) ? { value: undefined } : undefined,
  );
  const [whenTrue] = branchesOf(test.parent);
  if (!whenTrue)
    return (
      ts.isBinaryExpression(test.parent) &&
      test.parent.operatorToken.kind !== ts.SyntaxKind.AmpersandAmpersandToken
    );
  const exit = exitAt(test as ts.Expression, write.node);
  // Where a second call is an error, callers do not make one.
  if (exit && ts.isStatement(exit) && ts.isThrowStatement(exitOf(exit) ?? exit)) return false;
  return answer !== !(contains(whenTrue, write.node) || (exit !== undefined && exit !== whenTrue));
}

function givesResource(project: Project, call: CallNode, holder: string | undefined): boolean {
  const name = nameOfCall(call);
  const op = mayGiveAt({ node: call, name }, project.names.mayAcquire)
    ? project.graphOf(routineOf(call))?.callAt(call)
    : undefined;
  const made = op ? project.acquisitions.by(op) : [];
  // A dispose symbol alone does not show that a lost one is missed.
  const isSurelyOwed = ({ resource, doubt, isEmpty }: Acquisition): boolean =>
    resource.leak === "always" && resource.evidence.kind !== "dispose symbol" && !doubt && !isEmpty;
  if (made.some(isSurelyOwed)) return true;
  const isNew = made.length > 0 || ts.isNewExpression(call) || guesses("factory-name", name);
  return isNew && holder !== undefined && isReleasedIn(call.getSourceFile(), holder);
}

/** Whether a file releases what a field or a variable holds, or its elements. */
function isReleasedIn(file: ts.SourceFile, name: string): boolean {
  return mentionsOf(file, name).some((mention) => {
    const { parent } = mention;
    const isProperty = ts.isPropertyAccessExpression(parent) && parent.name === mention;
    return usesOf(isProperty ? parent : mention).some((use) => use.keys.length === 0 && asRelease(use));
  });
}
