// The whole pipeline, as the rules see it. Each folder imports only those before it:
//
//   base/, ir/, specs/   the vocabulary: operations, places, conditions, models and guesses
//   frontend/            what the compiler, tags and models say, and a routine's syntax as operations
//   relevance/           which calls can be skipped, by spelling alone
//   engine/              one value followed through one routine
//   infer/               what a function or a class does, from its body, and what the program is in the habit of
//   checks/              findings
import type ts from "typescript";
import { cached, isAdded } from "../base/collections.js";
import type { Finding } from "../base/finding.js";
import { memo } from "../base/memo.js";
import { contractFindings } from "../checks/contracts/findings.js";
import { handleFindings } from "../checks/handles/findings.js";
import { lockCycles, nestedLocks } from "../checks/locks/deadlocks.js";
import { brokenRequirements } from "../checks/locks/requirements.js";
import { sleepsInAtomic } from "../checks/locks/sleeps.js";
import { invalidWaits } from "../checks/locks/waits.js";
import { ownershipFindings } from "../checks/ownership/findings.js";
import { pinFindings } from "../checks/pins/findings.js";
import { protocolFindings } from "../checks/protocols/findings.js";
import { abandonedAcquisitions } from "../checks/races/abandoned.js";
import { awaitRaces } from "../checks/races/await-races.js";
import { earlyUnlocks } from "../checks/races/early-unlocks.js";
import { sharedMutations } from "../checks/races/shared-mutation.js";
import { fileNames } from "../frontend/outline/file-names.js";
import type { Project } from "../infer/project.js";
import { projectOf } from "./project.js";

export interface Request {
  readonly program: ts.Program;
  readonly file: ts.SourceFile;
  /** The value of `settings.tenure`. */
  readonly settings: unknown;
}

type Pass = (project: Project, file: ts.SourceFile) => Finding[];

/** Runs a pass once for each file, however many rules ask. */
function shared(pass: Pass): (request: Request) => readonly Finding[] {
  const findingsIn = memo((project: Project, file: ts.SourceFile) => withoutRepeats(pass(project, file)));
  return ({ program, file, settings }) => findingsIn(projectOf(program, settings), file);
}

/** A value that is followed from two sources may give the same finding twice. */
function withoutRepeats(findings: readonly Finding[]): Finding[] {
  const seen = new Set<string>();
  return findings.filter(({ kind, span }) => isAdded(seen, `${kind} ${span.start} ${span.end}`));
}

export const findNestedLocks = shared(nestedLocks);
export const findLockCycles = shared(lockCycles);
export const findBrokenRequirements = shared(brokenRequirements);
export const findSleepsInAtomic = shared(sleepsInAtomic);
export const findInvalidWaits = shared(invalidWaits);
const ownershipPasses = new Map<string, (request: Request) => readonly Finding[]>();
/** The ownership pass under the options of `no-leak`. */
export function findLeaks(
  request: Request,
  { everyCallThrows = false, strict = false } = {},
): readonly Finding[] {
  const pass: Pass = (project, file) => [
    ...ownershipFindings(project, file, { everyCallThrows, strict }),
    ...handleFindings(project, file, strict),
    ...protocolFindings(project, file, strict),
    ...abandonedAcquisitions(project, file, strict),
  ];
  return cached(ownershipPasses, `${everyCallThrows} ${strict}`, () => shared(pass))(request);
}
export const findOwnershipFaults = (request: Request): readonly Finding[] => findLeaks(request);
const findEarlyUnlocks = shared(earlyUnlocks);
/** A promise that needs the guard of a lock is found both ways. */
export function findEscapes(request: Request): readonly Finding[] {
  const faults = findOwnershipFaults(request);
  const isNew = ({ span }: Finding): boolean => !faults.some((other) => other.span.start === span.start);
  return [...faults, ...findEarlyUnlocks(request).filter(isNew)];
}
const findRaces = shared(awaitRaces);
export function findAwaitRaces(request: Request): readonly Finding[] {
  // The checker overflows only once on a lock whose type is too deep, and it is for the ownership pass to say so.
  const { names } = projectOf(request.program, request.settings);
  if (fileNames(request.file).calls.some(({ name }) => names.mayBeLockMember(name))) findLeaks(request);
  return findRaces(request);
}
export const findSharedMutations = shared(sharedMutations);
export const findPinnedMoves = shared(pinFindings);
export const findContractFaults = shared(contractFindings);

export const findStrictOwnershipFaults = (request: Request): readonly Finding[] =>
  findLeaks(request, { everyCallThrows: true, strict: true });
