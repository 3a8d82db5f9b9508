// What the programs of one project pass on to each other. It holds no program, so as not to keep a checker alive.
import type ts from "typescript";
import { cached } from "../collections.js";
import { anchorOf } from "../file-shares.js";
import type { ProgramNames } from "../names/program-names.js";
import { impactOf } from "./impact.js";
import { type Glance, Ledger } from "./ledger.js";
import { Typings } from "./typings.js";

export interface Fact {
  readonly test: (program: ts.Program) => boolean;
  readonly holds: boolean;
}

export interface Heritage {
  /** The first file of each program, until one comes again. */
  readonly linted: Set<string | undefined>;
  /** Stands for the one program that may use the rest. */
  owner?: symbol;
  files: readonly ts.SourceFile[];
  names?: readonly ReadonlySet<string>[];
  ledger: Ledger;
  typings: Typings;
  facts: Map<unknown, Fact>;
}

/** To ask more questions than this again may cost more than it saves. */
const MAX_GLANCES = 64;

const heritages = new WeakMap<object, WeakMap<object, Map<string, Heritage>>>();

export function heritageOf(program: ts.Program, settings: object): Heritage {
  const bySettings = cached(heritages, anchorOf(program), () => new WeakMap<object, Map<string, Heritage>>());
  const byOptions = cached(bySettings, settings, () => new Map<string, Heritage>());
  return cached(byOptions, JSON.stringify(program.getCompilerOptions()), () => ({
    linted: new Set(),
    ...nothingKept(),
  }));
}

/** Passes a heritage to a program, without what the edits since the last one reach. Gives the glances at that. */
export function inherit(
  heritage: Heritage,
  owner: symbol,
  program: ts.Program,
  names: ProgramNames,
): Glance[] {
  const { files, names: earlier, ledger, typings, facts } = heritage;
  // Until the end, so that an error leaves nothing stale behind.
  Object.assign(heritage, { owner: undefined, ...nothingKept() });
  const impact = impactOf(files, program, (part) => ledger.has(part) || typings.has(part));
  const keepsTypes =
    impact && earlier && [...facts.values()].every(({ test, holds }) => test(program) === holds);
  if (keepsTypes) typings.forget(impact);
  let left = MAX_GLANCES;
  const maySpare = ({ node }: Glance): boolean => node(program) !== undefined && left-- > 0;
  const doubts =
    keepsTypes && names.agreesWith(earlier) ? ledger.forget(impact.sources, maySpare) : undefined;
  const now = { owner, files: program.getSourceFiles(), names: names.sets() };
  Object.assign(heritage, now, keepsTypes ? { typings, facts } : {}, doubts ? { ledger } : {});
  return doubts ?? [];
}

function nothingKept(): Pick<Heritage, "files" | "ledger" | "typings" | "facts"> {
  return { files: [], ledger: new Ledger(), typings: new Typings(), facts: new Map() };
}
