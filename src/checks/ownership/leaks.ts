// Finds a path on which an owned value is neither released nor handed on.
// It misses a value that went to unknown code, unless the routine goes on to release it.
import ts from "typescript";
import { code, type Cure, type Finding, lineOfNode, spanOf } from "../../base/finding.js";
import type { Trace } from "../../engine/follow.js";
import { isKeeping, type State } from "../../engine/state.js";
import type { Tracker } from "../../engine/tracker.js";
import {
  ASYNC_DISPOSE,
  describe,
  DISPOSE,
  isAsync,
  isConstructing,
  receiverOf,
} from "../../frontend/syntax/nodes.js";
import { type Op, suspends } from "../../ir/graph.js";
import { isLearnt } from "../../specs/evidence.js";
import { asOpenTransaction, isRolledBackIfOpen } from "../protocols/transactions.js";
import { isHarmless } from "./excuses/harmless.js";
import { isNoLeak } from "./excuses/no-leak.js";
import { isUnlockedElsewhere } from "./kept-locks.js";
import { nameOfValue, reasonFor, reasonForWrapper, wayToRelease, wrapperOf } from "./wording.js";

export interface Leak {
  readonly state: State;
  /** The value was replaced by the next one that the same code made. */
  readonly isLost: boolean;
}

export function leakOf(trace: Trace): Leak | undefined {
  const { tracker, returned, thrown } = trace;
  const { graph, resource, lost, reclaimed } = tracker;
  const isOnlyGuessed = tracker.options.strict === true && resource.evidence.kind === "guess";
  if (
    resource.leak === "never" ||
    (resource.leak === "if-released" && !isOnlyGuessed && !isMeantToBeReleased(tracker))
  )
    return undefined;
  const isConstructor = isConstructing(graph.routine);
  const dropped = [
    ...returned.filter(
      ({ status, refs }) =>
        status === "owned" &&
        !refs.some((ref) => tracker.isKept(ref) || (ref.slot.variable === graph.result && isKeeping(ref))),
    ),
    ...lost,
    // An exception at the top level ends the process. One in a constructor takes the new object with it.
    ...(ts.isSourceFile(graph.routine) ? [] : thrown).filter(
      ({ status, refs, via }) =>
        status === "owned" &&
        !refs.some((ref) => tracker.isKept(ref) && !(isConstructor && ref.slot.variable === graph.self)) &&
        !(via?.kind === "dispose" && tracker.isReturned),
    ),
  ];
  // Unknown code did not take over what the routine releases afterwards on every ordinary path.
  const trustsDoubt = reclaimed && ![...returned, ...lost].some(({ doubt, threw }) => doubt && !threw);
  const leaks = dropped
    .filter(
      ({ isEmpty }) =>
        !isEmpty || !(isPutToUse(tracker) || resource.terms.empty || isLearnt(resource.evidence)),
    )
    .filter((state) => !isNoLeak(tracker, state) && !isRolledBackIfOpen(tracker, state.threw))
    .filter((state) => tracker.options.strict === true || !isHarmless(tracker, state))
    .filter(
      ({ refs }) => !resource.terms.heldByBorrows || !refs.some(({ kind, by }) => kind === "borrow" && by),
    )
    .filter(({ doubt, threw }) => (doubt ? trustsDoubt && threw : threw || !tracker.isOfferedToEach));
  const state =
    leaks.find(({ threw, via }) => !threw && via?.kind === "jump" && via.target === "return") ??
    leaks.find((each) => !each.threw && lost.includes(each)) ??
    leaks.find((each) => lost.includes(each)) ??
    leaks.find(({ threw }) => !threw) ??
    // A promise that rejects is a likelier way out than a `throw` in some other function.
    leaks.find(({ via }) => via && suspends(via)) ??
    leaks[0];
  return state && !isUnlockedElsewhere(trace, state) ? { state, isLost: lost.includes(state) } : undefined;
}

/** A value that the routine has no other use for is a leak even while it is empty. */
function isPutToUse({ isReturned, touched, releases }: Tracker): boolean {
  return isReturned || [...touched].some((op) => !releases.has(op));
}

/** Whether the routine releases the value somewhere, even in code that cannot be reached. */
function isMeantToBeReleased({ isEnded, origin, resource }: Tracker): boolean {
  const named = origin.op?.to?.variable.mentions.find((op) => op.kind === "copy")?.to;
  const isRelease = (op: Op): boolean =>
    op.kind === "call" && op.receiver === named && resource.release.includes(op.name ?? "");
  return isEnded || (named?.variable.definitions.length === 1 && named.variable.mentions.some(isRelease));
}

export function leakFinding(trace: Trace, { state, isLost }: Leak): Finding | undefined {
  const { tracker } = trace;
  const { op, slots } = tracker.origin;
  const node = op?.kind === "next" ? op.to.variable.node : (op?.node ?? slots[0]?.variable.node);
  if (!node) return undefined;
  const { via, threw } = state;
  const isHalf = tracker.hasReleaser && tracker.releases.size === 0 && !threw;
  const isNever =
    !isHalf &&
    tracker.releases.size === 0 &&
    !handsOn(trace) &&
    !(threw && trace.returned.every(({ status }) => status !== "owned"));
  const isAbrupt = threw || via?.kind === "yield";
  const abrupt = handsOn(trace) && threw ? "leakedBeforeHandOver" : "leakedOnThrow";
  const kind = isHalf
    ? "leakedOnOneOutcome"
    : isNever
      ? "neverReleased"
      : isAbrupt
        ? abrupt
        : isLost
          ? "leakedInLoop"
          : "leakedOnPath";
  const wrapper = wrapperOf(tracker);
  // A timer is disposable by Node's types, and a number in a browser.
  const cure = op && tracker.resource.terms.advice === undefined ? usingCure(trace, op) : undefined;
  const isCutShort = threw && via?.context.finalizing !== undefined && kind === "leakedOnThrow";
  const way = via && !isNever ? wayOut(via, threw) : undefined;
  const finding: Finding = {
    kind,
    span: spanOf(node),
    label: "acquired here",
    data: {
      name: nameOfValue(tracker),
      when: way ?? "on a path that reaches the end of its scope",
      release: wrapper === undefined ? wayToRelease(tracker.resource) : `Call ${code(`${wrapper}()`)}`,
      using: isCutShort ? " of its own" : cure ? `, or declare it with ${code(cure.keyword)}` : "",
      keyword: cure?.keyword ?? "using",
      why: wrapper === undefined ? reasonFor(tracker.resource) : reasonForWrapper(tracker, wrapper),
    },
    related: [
      ...(via && way ? [{ span: spanOf(via.node), label: threw ? "may leave here" : "leaves here" }] : []),
      ...[...tracker.releases]
        .slice(0, 1)
        .map(({ node }) => ({ span: spanOf(node), label: "released here on another path" })),
    ],
    cures: cure ? [cure] : undefined,
  };
  return tracker.resource.terms.commit ? asOpenTransaction(finding, tracker.resource, threw) : finding;
}

function handsOn({ tracker, returned }: Trace): boolean {
  const leaves = (state: State): boolean => state.refs.some((ref) => ref.by !== undefined && isKeeping(ref));
  // To release it in `finally` as well would be a second release.
  const isConsumed = tracker.releases.size > 0 && !tracker.isEnded && tracker.resource.harmful.length > 0;
  return (
    isConsumed ||
    tracker.isReturned ||
    returned.some(leaves) ||
    returned.some(({ doubt }) => doubt && tracker.releases.size === 0) ||
    tracker.handedOn
  );
}

function wayOut(op: Op, threw: boolean): string | undefined {
  const line = `on line ${lineOfNode(op.node)}`;
  if (op.kind === "yield") return `if the generator is stopped at the \`yield\` ${line}`;
  if (op.kind === "jump" && ts.isThrowStatement(op.node)) return `when the \`throw\` ${line} runs`;
  if (op.kind === "dispose") return `if a disposal fails at the end of the scope of the \`using\` ${line}`;
  if (op.kind === "next" && threw) return `if the iterator ${line} rejects`;
  const stopsFinally = op.context.finalizing ? ", which cuts the `finally` block short" : "";
  if (threw)
    return `if ${code(describe(op.node))} ${line} ${op.kind === "await" || (op.kind === "call" && op.awaited) ? "rejects" : "throws"}${stopsFinally}`;
  if (op.kind === "call") return `on a path through the callback ${line}`;
  if (op.kind !== "jump") return undefined;
  if (ts.isBreakOrContinueStatement(op.node))
    return `after the ${code(ts.isBreakStatement(op.node) ? "break" : "continue")} ${line}`;
  return op.target === "return" ? `when the function returns ${line}` : undefined;
}

/** Turns `const` into `using`, where that would only add the missing release. */
function usingCure(trace: Trace, op: Op): (Cure & { keyword: string }) | undefined {
  const { project, graph, resource } = trace.tracker;
  const declaration = receiverOf(op.node);
  if (!ts.isVariableDeclaration(declaration) || !ts.isIdentifier(declaration.name) || handsOn(trace))
    return undefined;
  const list = declaration.parent;
  if (
    !ts.isVariableDeclarationList(list) ||
    list.declarations.length > 1 ||
    !ts.isVariableStatement(list.parent)
  )
    return undefined;
  if (list.parent.modifiers || ts.isCaseOrDefaultClause(list.parent.parent)) return undefined;
  const first = list.getFirstToken();
  if (first?.kind !== ts.SyntaxKind.ConstKeyword) return undefined;

  const type = project.types.of(declaration.name);
  const canCall = (key: string): boolean => {
    const property = project.lineages.propertyOf(type, key);
    const isSafe = trace.tracker.releases.size === 0 || !resource.harmful.includes(key);
    return (
      isSafe && property !== undefined && project.types.ofSymbol(property).getCallSignatures().length > 0
    );
  };
  const canAwait = isAsync(graph.routine) || ts.isSourceFile(graph.routine);
  const keyword = canCall(DISPOSE) ? "using" : canAwait && canCall(ASYNC_DISPOSE) ? "await using" : undefined;
  return (
    keyword && {
      kind: "declareWithUsing",
      keyword,
      edits: [{ start: first.getStart(), end: first.end, text: keyword }],
    }
  );
}
