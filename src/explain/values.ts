// What is known of the values on one line, in sentences.
import ts from "typescript";
import { code, lineOfNode } from "../base/finding.js";
import { agentOf } from "../checks/ownership/wording.js";
import { reasonForValue } from "../coverage/reasons.js";
import { nameOfType } from "../coverage/type-names.js";
import { type Fate, fateOf, followedIn, isGuard, kindOf, type Value, valuesOf } from "../coverage/values.js";
import { receiverExpression } from "../frontend/calls/callees.js";
import { argumentsOf } from "../frontend/lower/accesses.js";
import type { RoutineGraph } from "../frontend/lower/routine-graph.js";
import { isSelf } from "../frontend/syntax/uses.js";
import { describe, lastNameOf } from "../frontend/syntax/nodes.js";
import type { Project } from "../infer/project.js";
import { describeEvidence } from "../specs/evidence.js";
import type { Resource } from "../specs/resource.js";
import { type Line, listed, type Paragraph } from "./line.js";

export function valuesOn(project: Project, graph: RoutineGraph, line: Line): Paragraph[] {
  const followed = followedIn(project, line.file, line.isStrict).filter((value) => value.graph === graph);
  const others = graph.calls
    .filter((call) => !followed.some(({ op }) => op === call))
    .flatMap((call) => valuesOf(graph, project.acquisitions.by(call)));
  const acquired = [...followed, ...others].flatMap((value) => {
    const fate = fateOf(project, value, line.isStrict);
    if (!fate) return [];
    const isHere = [value.op, ...fate.uses, ...fate.releases].some(({ node }) => line.has(node));
    return isHere || line.isPointedToFrom(value.op.node) ? { value, fate } : [];
  });
  const names = acquired.map(({ fate }) => fate.name);
  return [
    ...acquired.map(({ value, fate }) => acquiredValue(project, value, fate, followed.includes(value), line)),
    ...borrowedOn(project, graph, line, names),
  ];
}

function acquiredValue(
  project: Project,
  value: Value,
  fate: Fate,
  isFollowed: boolean,
  line: Line,
): Paragraph {
  const { op, origin } = value;
  const what = isGuard(project, value)
    ? "the guard of a lock"
    : `a resource (${kindOf(project, value).name})`;
  const isReported = line.isReportedAt(op.node);
  return {
    subject: `${fate.name} is ${what}, acquired on line ${lineOfNode(op.node)}.`,
    facts: [
      `It needs a release because ${reasonForValue(project, value).reason}.`,
      ...(fate.releases.length > 0
        ? [`It is released ${listed(fate.releases.map((each) => agentOf(each)))}.`]
        : []),
      ...(fate.isReturned ? ["It is returned, so the callers have to release it."] : []),
      ...(fate.isHandedOn && !fate.isReturned
        ? ["It is stored or handed on, so other code has to release it."]
        : []),
      ...fate.lostAt.map(
        ({ node }) =>
          `It goes to ${code(describe(node))} on line ${lineOfNode(node)}, which may release or keep it, so no leak is reported after that.`,
      ),
      ...(origin.doubt
        ? ["The call may only lend it, so no leak is reported. A model can say `owned`."]
        : []),
      ...(origin.doubt ? [] : [ending(fate, origin.resource, isFollowed, isReported)]),
    ],
  };
}

function ending(
  fate: Fate,
  { leak, starts, terms }: Resource,
  isFollowed: boolean,
  isReported: boolean,
): string {
  if (!fate.isLeft && !fate.isLeftOnThrow)
    return fate.lostAt.length > 0 ? "No other path leaves it unreleased." : "No path leaves it unreleased.";
  const left = fate.isLeft ? "A path leaves it unreleased" : "An exception leaves it unreleased";
  if (isReported) return `${left}, which is reported.`;
  if (leak === "never") return `${left}, but its release is optional.`;
  if (leak === "if-released" && (fate.releases.length === 0 || !isFollowed))
    return `${left}. On this evidence, that is reported only where another path releases it.`;
  if (starts ?? terms.empty) return `${left}, but it holds nothing until it has been started or used.`;
  return `${left}, but that is taken to be meant or harmless, as in a test or in code that runs once.`;
}

/** The resources that the calls on the line are given, and that the routine did not acquire. */
function borrowedOn(
  project: Project,
  graph: RoutineGraph,
  line: Line,
  acquired: readonly string[],
): Paragraph[] {
  const operands = graph.calls
    .filter(({ node }) => line.has(node))
    .flatMap(({ node }) => [receiverExpression(node) ?? [], ...argumentsOf(node)].flat())
    .filter((operand) => lastNameOf(operand) !== undefined && !isSelf(operand));
  const byName = new Map(operands.map((operand) => [code(describe(operand)), operand]));
  return [...byName].flatMap(([name, operand]) => {
    const resource = acquired.includes(name) ? undefined : project.resourceAt(operand);
    if (!resource) return [];
    const type = nameOfType(project, project.types.roughly(operand));
    const isField = ts.isPropertyAccessExpression(operand) && isSelf(operand.expression);
    const duty = isField
      ? "It is a field: if its class acquires it, the class's closing method has to release it."
      : "This function is not seen to acquire it, so it need not release it.";
    return {
      subject: `${name} is a resource${type ? ` (${type.name})` : ""}.`,
      facts: [`It needs a release because ${describeEvidence(resource.evidence)}.`, duty],
    };
  });
}
