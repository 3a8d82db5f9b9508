// Answers that outlive a program. An editor makes a new program, with a checker that knows nothing, for every edit. An
// answer about a routine stands until an edit reaches its part of the file, or a part that was read for its sake.
import ts from "typescript";
import { withinBudget } from "../budget.js";
import { cached, idOf } from "../collections.js";
import type { ProgramNames } from "../names/program-names.js";
import type { Project } from "../project.js";
import type { Routine } from "../syntax.js";
import { Derivations } from "./derivations.js";
import { type Fact, type Heritage, heritageOf, inherit } from "./heritage.js";
import type { Source } from "./impact.js";
import { EVERYTHING, type Glance, Ledger, type Probe } from "./ledger.js";
import { type Anchor, anchorAround, partsOf } from "./parts.js";
import { type Answers, parcelOf } from "./portable.js";

/** Where one answer is kept. It must be plain data, in which there may be nodes but no types. */
export interface Keepsake<A> {
  readonly answer: A | undefined;
  keep(answer: A): void;
}

export class Memory {
  readonly #self = Symbol();
  readonly #heritage: Heritage;
  readonly #unkeptFacts = new Map<unknown, Fact>();
  readonly #derivations: Derivations;
  /** The glances at code that an edit has reached. Until they are confirmed, no kept answer can be trusted. */
  #doubts: readonly Glance[] = [];
  /** Counts the times that a type has depended on more than the derivation of its expression. */
  inferences = 0;

  /** `settings` is the same object for as long as the settings are the same. `linted` is the first file asked about. */
  constructor(
    private readonly program: ts.Program,
    settings: object,
    names: ProgramNames,
    linted: ts.SourceFile | undefined,
  ) {
    this.#derivations = new Derivations(program.getTypeChecker());
    const heritage = (this.#heritage = heritageOf(program, settings));
    // A run that lints each file once does not pay for keeping track, though it may have several programs.
    if (heritage.names ?? heritage.linted.has(linted?.fileName))
      this.#doubts = inherit(heritage, this.#self, program, names);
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
    return this.#keepsakeIn(ledger.answersOf(anchor.part), keyOf(question, routine, anchor));
  }

  /** The answer that was kept, or else a new one, which is kept if it `lasts`. Summaries use their `Solver`. */
  answer<A>(question: string, routine: Routine, compute: () => A, lasts?: (answer: A) => boolean): A {
    return keptOrNew(this.keepsake<A>(question, routine), compute, lasts);
  }

  /** As `answer`, for a question about all of a file. It lasts while the answers about all its parts do. */
  answerForFile<A>(question: string, file: ts.SourceFile, compute: () => A): A {
    const [ledger, whole] = [this.#ledger, `${file.fileName}\0`];
    if (!ledger) return compute();
    if (!ledger.has(whole))
      for (const read of [file.fileName, ...partsOf(file).pieces.map(({ part }) => part)])
        ledger.link(whole, read);
    return keptOrNew(this.#keepsakeIn<A>(ledger.answersOf(whole), question), compute);
  }

  /** As `answer`, for a question about a node that only its own part, types and tags decide. */
  typed<A>(question: string, node: ts.Node, compute: () => A): A {
    const anchor = this.#ledger && anchorAround(node);
    if (!anchor) return compute();
    const { typings } = this.#heritage;
    const derivation = this.#derivations.of(node);
    const derived =
      derivation === undefined
        ? undefined
        : typings.ofDerivation(anchor.node.getSourceFile().fileName, derivation);
    const general = derived?.get(question)?.(this.program) as [A] | undefined;
    if (general) return general[0];

    const [own, key] = [typings.ofPart(anchor.part), keyOf(question, node, anchor)];
    const particular = own.get(key)?.(this.program) as [A] | undefined;
    if (particular) {
      this.inferences++;
      return particular[0];
    }
    const { inferences } = this;
    const answer = compute();
    if (derived && this.inferences === inferences) derived.set(question, parcelOf([answer]));
    else own.set(key, parcelOf([answer]));
    return answer;
  }

  /** Notes that answers about the code at `reader` may depend on the body at `node`, or on a whole file's text. */
  read<N extends ts.Node | undefined>(reader: ts.Node, node: N): N {
    if (node && this.#ledger) this.#link(anchorAround(reader)?.part, node);
    return node;
  }

  /** Notes that they may depend on its signature. */
  readHead(reader: ts.Node, node: ts.Node | undefined): void {
    const surface = node && this.#ledger && anchorAround(node)?.part.surface;
    const part = surface && anchorAround(reader)?.part;
    if (part) this.#ledger?.link(part, surface);
  }

  /** Notes that they depend on it only through the `answer` that `probe` gives. */
  glance<N extends ts.Node>(reader: ts.Node, node: N, probe: Probe<N>, answer: boolean | string): void {
    const part = this.#ledger && anchorAround(reader)?.part;
    if (part) this.#noteGlance(part, node, probe as Probe<ts.Node>, answer);
  }

  /** Takes again the glances that are in doubt. If one differs, `project` may know what is false, and must not be used. */
  confirm(project: Project): boolean {
    const [doubts, heritage] = [this.#doubts, this.#heritage];
    const isSame = ({ node: find, probe, answer, readers }: Glance): boolean => {
      const node = find(this.program);
      if (!node || probe(project, node) !== answer) return false;
      for (const reader of readers) this.#noteGlance(reader, node, probe, answer);
      return true;
    };
    this.#doubts = [];
    let stands = false;
    try {
      return (stands = withinBudget(() => doubts.every(isSame)) ?? false);
    } finally {
      const readers = stands ? [] : doubts.flatMap((glance) => [...glance.readers]);
      if (!heritage.ledger.forget(readers, () => false)) heritage.ledger = new Ledger();
    }
  }

  /** As `read`, where it is not known for whose sake it is read. */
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

  #keepsakeIn<A>(answers: Answers, key: string): Keepsake<A> {
    const answer = answers.get(key)?.(this.program) as A | undefined;
    return { answer, keep: (fresh) => void answers.set(key, parcelOf(fresh)) };
  }

  #noteGlance(reader: Source, node: ts.Node, probe: Probe<ts.Node>, answer: boolean | string): void {
    const anchor = anchorAround(node);
    const make = (): Omit<Glance, "readers"> => ({ node: parcelOf(node), probe, answer });
    if (anchor)
      this.#ledger?.glance(reader, anchor.part, keyOf(`${idOf(probe)} ${answer}`, node, anchor), make);
    else this.#link(reader, node);
  }

  #link(reader: Source | undefined, node: ts.Node): void {
    const read = ts.isSourceFile(node) ? node.fileName : anchorAround(node)?.part;
    if (reader !== undefined && read !== undefined) this.#ledger?.link(reader, read);
  }
}

function keptOrNew<A>(
  keepsake: Keepsake<A> | undefined,
  compute: () => A,
  lasts?: (answer: A) => boolean,
): A {
  if (keepsake?.answer !== undefined) return keepsake.answer;
  const answer = compute();
  if (keepsake && (lasts?.(answer) ?? true)) keepsake.keep(answer);
  return answer;
}

function keyOf(question: string, { pos, end, kind }: ts.Node, { index, node }: Anchor): string {
  return `${index} ${pos - node.pos} ${end - pos} ${kind} ${question}`;
}
