// The whole pipeline, as the rules see it:
//
//   names/      which calls could matter, by spelling alone
//   contracts/  what tags and models say about a callee or a type
//   lower/      a routine's syntax as a graph of a few operations
//   flow/       one value followed through one graph
//   summaries/  what a callee does, inferred from its body
//   ownership/, locks/   findings, from the traces of those values
//   edits/      which of those answers still hold after an edit
import type ts from "typescript";
import { isAdded } from "./collections.js";
import { contractFindings } from "./declarations/findings.js";
import type { Finding } from "./finding.js";
import { lockCycles, nestedLocks } from "./locks/deadlocks.js";
import { brokenRequirements } from "./locks/requirements.js";
import { sleepsInAtomic } from "./locks/sleeps.js";
import { invalidWaits } from "./locks/waits.js";
import { memo } from "./memo.js";
import { ownershipFindings } from "./ownership/findings.js";
import { pinFindings } from "./pins/findings.js";
import { Project } from "./project.js";

export interface Request {
  readonly program: ts.Program;
  readonly file: ts.SourceFile;
  /** The value of `settings.tenure`. */
  readonly settings: unknown;
}

type Pass = (project: Project, file: ts.SourceFile) => Finding[];

/** Runs a pass once for each file, however many rules ask. */
function shared(pass: Pass): (request: Request) => readonly Finding[] {
  const findingsIn = memo((project, file: ts.SourceFile) => withoutRepeats(pass(project, file)));
  return ({ program, file, settings }) => findingsIn(Project.of(program, settings, file), file);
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
export const findOwnershipFaults = shared((project, file) => ownershipFindings(project, file, false));
/** The same, with every call taken as a way out. */
export const findStrictOwnershipFaults = shared((project, file) => ownershipFindings(project, file, true));
export const findPinnedMoves = shared(pinFindings);
export const findContractFaults = shared(contractFindings);
