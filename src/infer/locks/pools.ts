// Whether a function asks a pool for a connection depends on whether it has been given one, or a transaction. Such an
// event counts only once a call is seen to leave that argument out.
import ts from "typescript";
import { givenFor, optionalArgumentIn } from "../../frontend/calls/optional-arguments.js";
import type { OptionalArgument } from "../../frontend/contracts/contract.js";
import type { LockRef } from "../../frontend/locks/identity.js";
import type { Site } from "../../frontend/locks/sites.js";
import { questionsIn } from "../../frontend/locks/state-uses.js";
import { isInTests } from "../../frontend/outline/tests.js";
import { callsNamed } from "../../frontend/outline/words.js";
import type { WrittenCondition } from "../../frontend/syntax/conditions.js";
import { parametersOf, routineOf } from "../../frontend/syntax/nodes.js";
import type { Project } from "../project.js";
import type { LockEvent, Take } from "./events.js";

/** An event under a test of whether there is a connection. With one from anywhere but an argument, there is no event. */
export function underTests(
  project: Project,
  event: Take,
  tests: WrittenCondition | undefined,
): Take | undefined {
  if (event.lock.kind !== "pool" || !tests) return event;
  const asked = questionsIn(tests)
    .filter(({ question }) => question.kind !== "other")
    .filter(
      ({ subject }) => project.resources.described(project.types.of(subject)) ?? isPool(project, subject),
    )
    .map(({ subject }) => optionalArgumentIn(project.callees, subject));
  if (!asked.every((each) => each !== undefined)) return undefined;
  return {
    ...event,
    unlessGiven: [...(event.unlessGiven ?? []), ...asked],
    dependsOn: event.dependsOn?.filter(
      ({ parameter }) => !asked.some((each) => each.parameter === parameter),
    ),
  };
}

function isPool({ lineages, types }: Project, node: ts.Expression): boolean {
  return lineages.of(types.of(node)).descriptions.some(({ value }) => value.lock === "pool");
}

/** An event of a function at one call, unless the call may give it a connection. */
export function unlessGivenAt(project: Project, event: LockEvent, { node, body, callee }: Site): LockEvent[] {
  if (!event.unlessGiven?.length) return [event];
  const open = event.unlessGiven.flatMap((argument): OptionalArgument | undefined | [] => {
    const index = parametersOf(body).indexOf(argument.parameter);
    if (index < 0) return argument;
    // A callback is given what its caller likes.
    if (!callee || !ts.isCallExpression(node)) return undefined;
    const given = givenFor(project.callees, node, { index, keys: argument.keys, rest: false, root: "" });
    return given === "nothing" ? [] : given;
  });
  const isFollowed = (each: OptionalArgument | undefined): each is OptionalArgument =>
    each !== undefined && each.keys.length <= MAX_KEYS;
  return open.every(isFollowed) ? [{ ...event, unlessGiven: open }] : [];
}

/** Ends the following of a recursion that passes a part of its argument on. */
const MAX_KEYS = 3;

/** Whether a query must be on the pool that is held, under whatever name, as the program has no other. */
export function isSolePool(project: Project, held: LockRef, { node }: LockEvent): boolean {
  const { callees, lineages, types } = project;
  const callee = ts.isCallExpression(node) ? callees.of(node) : undefined;
  const sole = callee?.contract.model.acquires?.sole;
  const start = callee?.contract.asking?.pool ?? callee?.receiver;
  if (sole === undefined || !held.declaration || !start) return false;
  if (!lineages.of(types.of(held.declaration)).descriptions.some(({ model }) => model === callee?.model))
    return false;
  const [made, other] = callsNamed(callees.program, sole).filter((call) => !isInTests(call));
  // Code that names two pools may mean two, unless the only one is seen to be made just once.
  return !other && (!isPool(project, start) || (made !== undefined && ts.isSourceFile(routineOf(made))));
}
