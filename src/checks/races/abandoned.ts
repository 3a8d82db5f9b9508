// Finds an acquisition whose promise is given to `Promise.race` or `Promise.all` and to nothing else. If another promise
// wins or rejects, the resource still arrives, and no code has it.
import ts from "typescript";
import { withinBudget } from "../../base/budget.js";
import { code, type Finding, spanOf } from "../../base/finding.js";
import { fileNames, nameOfCall, namesOf, type OwnCall } from "../../frontend/outline/file-names.js";
import { isInTests } from "../../frontend/outline/tests.js";
import {
  constantInitializer,
  describe,
  isClosure,
  parametersOf,
  unwrap,
  withWrappers,
} from "../../frontend/syntax/nodes.js";
import { declarationOfName, referencesOf } from "../../frontend/syntax/variables.js";
import { guardReturnedBy } from "../../infer/locks/modes.js";
import type { Project } from "../../infer/project.js";
import { elementsOf, isGivenSignal } from "../../infer/throw-syntax.js";
import type { CallNode } from "../../ir/graph.js";
import { AWAITED } from "../../ir/slots.js";
import { reasonFor } from "../ownership/wording.js";

/** A call of `Promise.race`, `any` or `all`, and the other promises that it is given. */
interface Combination {
  readonly call: ts.CallExpression;
  readonly rivals: readonly ts.Expression[];
}

const COMBINATORS: readonly string[] = ["race", "any", "all"];
const MAX_STEPS = 4;

export function abandonedAcquisitions(project: Project, file: ts.SourceFile, isStrict: boolean): Finding[] {
  if (!isStrict && isInTests(file)) return [];
  const { mayOwe, mayBeLockMember } = project.names;
  const mayAcquire = ({ node, name, caller }: OwnCall): boolean =>
    !ts.isSourceFile(caller.routine) &&
    ts.isCallExpression(node) &&
    (name === "map" || mayOwe(name) || mayBeLockMember(name));
  return fileNames(file)
    .calls.filter(mayAcquire)
    .flatMap((site) => withinBudget(() => findingAt(project, site, isStrict)) ?? []);
}

function findingAt(
  project: Project,
  { node, name, caller }: OwnCall,
  isStrict: boolean,
): Finding | undefined {
  const { callees, acquisitions } = project;
  const combination = combinationOf(project, node, name === "map" ? (elementsOf(node) ?? [node]) : undefined);
  if (!combination || !ts.isCallExpression(node) || isGivenSignal(node)) return undefined;
  const op =
    name === "map" && !mayMapToResources(project, node)
      ? undefined
      : project.graphOf(caller.routine)?.callAt(node);
  const made = (op ? acquisitions.by(op) : []).find(
    ({ resource, doubt, slots }) =>
      resource.leak === "always" && !doubt && slots.some(({ keys }) => keys.includes(AWAITED)),
  );
  if (!op || !(made ?? isPendingLock(project, node))) return undefined;
  const { call, rivals } = combination;
  if (callees.of(call).standard !== "PromiseConstructor") return undefined;
  const isAll = nameOfCall(call) === "all";
  // What a program's own classes open side by side is mostly its start-up, which does not survive a failure.
  if (isAll && made && !made.resource.declared && !isStrict) return undefined;
  const rival = rivals.find((each) => !isAll || mayReject(project, each));
  if (!rival) return undefined;
  const isMapped = name === "map";
  return {
    kind: isAll ? "abandonedInAll" : "abandonedInRace",
    span: spanOf(node),
    label: "acquired here",
    data: {
      name: `${isMapped ? "An element" : "The result"} of ${code(describe(node))}`,
      rival: isMapped ? "another" : code(describe(rival)),
      why: made ? reasonFor(made.resource) : "",
    },
    related: isMapped ? [] : [{ span: spanOf(rival), label: isAll ? "may reject" : "may win" }],
  };
}

function mayMapToResources({ names }: Project, { arguments: [callback] }: ts.CallExpression): boolean {
  return (
    callback !== undefined &&
    isClosure(callback) &&
    namesOf(callback).calls.some(({ name }) => names.mayOwe(name))
  );
}

/** `rivals` is given if the expression is a whole list of promises. */
function combinationOf(
  project: Project,
  expression: ts.Node,
  rivals?: readonly ts.Expression[],
  steps = 0,
): Combination | undefined {
  const node = withWrappers(expression);
  const { parent } = node;
  const afterOnlyUseOf = (name: ts.Node | undefined): Combination | undefined => {
    const [only, other] = name && ts.isIdentifier(name) ? referencesOf(name) : [];
    return only && !other ? combinationOf(project, only, rivals, steps + 1) : undefined;
  };
  if (steps > MAX_STEPS) return undefined;
  if (ts.isVariableDeclaration(parent)) return afterOnlyUseOf(parent.name);
  if (ts.isArrayLiteralExpression(parent) && !rivals)
    return combinationOf(
      project,
      parent,
      parent.elements.filter((other) => other !== node),
      steps + 1,
    );
  if (!ts.isCallExpression(parent) || parent.expression === node) return undefined;
  if (rivals) return COMBINATORS.includes(nameOfCall(parent) ?? "") ? { call: parent, rivals } : undefined;
  // `withTimeout(pool.connect(), 100)`.
  const { body } = project.callees.of(parent);
  return body && afterOnlyUseOf(parametersOf(body)[parent.arguments.indexOf(node as ts.Expression)]?.name);
}

/** A call that waits for a lock, which its caller then has to give back. */
function isPendingLock(project: Project, call: CallNode): boolean {
  const callee = project.callees.of(call);
  const { acquires, calls, lends } = callee.contract.model;
  return acquires !== undefined && !acquires.brief && !(calls ?? lends) && project.returnsPromise(callee);
}

/** A plain value cannot, and nor can the wait for a lock, unless it can be cut short. */
function mayReject(project: Project, expression: ts.Expression): boolean {
  const node = unwrap(expression);
  const value = (ts.isIdentifier(node) && constantInitializer(declarationOfName(node)?.parent)) || node;
  if (ts.isSpreadElement(node))
    return (elementsOf(node.expression) ?? []).some((each) => mayReject(project, each));
  if (ts.isCallExpression(value) && nameOfCall(value) === "map") return true;
  if (!project.isThenable(project.types.of(node))) return false;
  const mode = ts.isCallExpression(value) ? guardReturnedBy(project, value) : undefined;
  if (!mode || mode.lock.kind === "pool") return project.throwing.mayReject(value);
  return isGivenSignal(value as ts.CallExpression);
}
