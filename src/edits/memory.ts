// Answers that outlive a program. An editor makes a new program, with a checker that knows nothing, for every edit. An
// answer about a routine stands until an edit reaches its part of the file, or a part that was read for its sake.
import ts from "typescript";
import { cached } from "../collections.js";
import { anchorOf } from "../file-shares.js";
import type { ProgramNames } from "../names/program-names.js";
import type { Routine } from "../syntax.js";
import { impactOf, type Source } from "./impact.js";
import { EVERYTHING, Ledger } from "./ledger.js";
import { anchorAround } from "./parts.js";
import { parcelOf } from "./portable.js";

interface Fact {
  readonly test: (program: ts.Program) => boolean;
  readonly holds: boolean;
}

/** What the programs of one project pass on to each other. It holds no program, so as not to keep a checker alive. */
interface Heritage {
  /** The first file of each program, until one comes again. */
  readonly linted: Set<string | undefined>;
  /** Stands for the one program that may use the rest. */
  owner?: symbol;
  files: readonly ts.SourceFile[];
  names?: readonly ReadonlySet<string>[];
  ledger: Ledger;
  facts: Map<unknown, Fact>;
}

/** Where one answer is kept. It must be plain data, in which there may be nodes but no types. */
export interface Keepsake<A> {
  readonly answer: A | undefined;
  keep(answer: A): void;
}

const heritages = new WeakMap<object, WeakMap<object, Map<string, Heritage>>>();

export class Memory {
  readonly #self = Symbol();
  readonly #heritage: Heritage;
  readonly #unkeptFacts = new Map<unknown, Fact>();

  /** `settings` is the same object for as long as the settings are the same. `linted` is the first file asked about. */
  constructor(
    private readonly program: ts.Program,
    settings: object,
    names: ProgramNames,
    linted: ts.SourceFile | undefined,
  ) {
    const heritage = (this.#heritage = heritageOf(program, settings));
    // A run that lints each file once does not pay for keeping track, though it may have several programs.
    if (heritage.names ?? heritage.linted.has(linted?.fileName)) this.#inherit(names);
    else heritage.linted.add(linted?.fileName);
  }

  get isKeeping(): boolean {
    return this.#ledger !== undefined;
  }

  /** The place for the answer to a question about a routine, if answers are being kept. */
  keepsake<A>(question: string, routine: Routine): Keepsake<A> | undefined {
    const ledger = this.#ledger;
    const anchor = ledger && anchorAround(routine);
    if (!anchor) return undefined;
    const answers = ledger.answersOf(anchor.part);
    const key = `${anchor.index} ${routine.pos - anchor.node.pos} ${routine.kind} ${question}`;
    const answer = answers.get(key)?.(this.program) as A | undefined;
    return { answer, keep: (fresh) => void answers.set(key, parcelOf(fresh)) };
  }

  /** The answer that was kept, or else a new one, which is kept if it `lasts`. Summaries use their `Solver`. */
  answer<A>(question: string, routine: Routine, compute: () => A, lasts?: (answer: A) => boolean): A {
    const keepsake = this.keepsake<A>(question, routine);
    if (keepsake?.answer !== undefined) return keepsake.answer;
    const answer = compute();
    if (keepsake && (lasts?.(answer) ?? true)) keepsake.keep(answer);
    return answer;
  }

  /** Notes that answers about the code at `reader` may depend on the body at `node`, or on a whole file's text. */
  read<N extends ts.Node | undefined>(reader: ts.Node, node: N): N {
    if (node && this.#ledger) this.#link(anchorAround(reader)?.part, node);
    return node;
  }

  /** The same, where it is not known for whose sake it is read. */
  readForAll<N extends ts.Node>(node: N): N {
    if (this.#ledger) this.#link(EVERYTHING, node);
    return node;
  }

  /** Asks something of the whole program, and again of each later one. `test` must not hold on to a program. */
  relyOn(key: unknown, test: Fact["test"]): boolean {
    const facts = this.#ledger ? this.#heritage.facts : this.#unkeptFacts;
    return cached(facts, key, () => ({ test, holds: test(this.program) })).holds;
  }

  get #ledger(): Ledger | undefined {
    return this.#heritage.owner === this.#self ? this.#heritage.ledger : undefined;
  }

  #link(reader: Source | undefined, node: ts.Node): void {
    const read = ts.isSourceFile(node) ? node.fileName : anchorAround(node)?.part;
    if (reader !== undefined && read !== undefined) this.#ledger?.link(reader, read);
  }

  #inherit(names: ProgramNames): void {
    const [heritage, { program }] = [this.#heritage, this];
    const { files, names: earlier, ledger, facts } = heritage;
    // Until the end, so that an error leaves nothing stale behind.
    Object.assign(heritage, { owner: undefined, files: [], ledger: new Ledger(), facts: new Map() });
    const impact = impactOf(files, program, (part) => ledger.has(part));
    const stands =
      impact &&
      earlier &&
      names.agreesWith(earlier) &&
      [...facts.values()].every(({ test, holds }) => test(program) === holds) &&
      ledger.forget(impact);
    const now = { owner: this.#self, files: program.getSourceFiles(), names: names.sets() };
    Object.assign(heritage, now, stands ? { ledger, facts } : {});
  }
}

function heritageOf(program: ts.Program, settings: object): Heritage {
  const bySettings = cached(heritages, anchorOf(program), () => new WeakMap<object, Map<string, Heritage>>());
  const byOptions = cached(bySettings, settings, () => new Map<string, Heritage>());
  return cached(byOptions, JSON.stringify(program.getCompilerOptions()), () => ({
    linted: new Set(),
    files: [],
    ledger: new Ledger(),
    facts: new Map(),
  }));
}
