// Computes summaries on demand, with a least fixed point for recursion. It recurses only so deep, and then goes on
// from a work list, so that a chain of thousands of calls does not overflow the stack.

interface Entry<Q, A> {
  readonly question: Q;

  answer: A;
  isFinal: boolean;
  isQueued: boolean;
  rounds: number;
  readonly dependents: Set<Entry<Q, A>>;
}

export interface Problem<Q, A> {
  /** Equal for equal questions. */
  keyOf(question: Q): unknown;
  /** The answer that a recursive question starts from. */
  readonly initial: A;
  compute(question: Q): A;
  isSame(a: A, b: A): boolean;
}

const MAX_DEPTH = 16;
/** An answer that still changes after this many rounds keeps its last value. */
const MAX_ROUNDS = 24;

export class Solver<Q, A> {
  readonly #entries = new Map<unknown, Entry<Q, A>>();
  readonly #stack: Entry<Q, A>[] = [];
  #queue: Entry<Q, A>[] = [];
  /** The questions that came up too deep. They go first, so that a long chain is worked back along only once. */
  #deferred: Entry<Q, A>[] = [];
  #open: Entry<Q, A>[] = [];

  constructor(private readonly problem: Problem<Q, A>) {}

  get(question: Q): A {
    const key = this.problem.keyOf(question);
    const asker = this.#stack.at(-1);
    let entry = this.#entries.get(key);
    if (!entry) {
      entry = {
        question,
        answer: this.problem.initial,
        isFinal: false,
        isQueued: false,
        rounds: 0,
        dependents: new Set(),
      };
      this.#entries.set(key, entry);

      this.#open.push(entry);
      if (!asker) this.#solve(entry);
      else if (this.#stack.length < MAX_DEPTH) this.#update(entry);
      else this.#deferred.push(entry);
    }
    if (asker && !entry.isFinal) entry.dependents.add(asker);
    return entry.answer;
  }

  #solve(first: Entry<Q, A>): void {
    try {
      for (
        let entry: Entry<Q, A> | undefined = first;
        entry;
        entry = this.#deferred.pop() ?? this.#queue.pop()
      ) {
        entry.isQueued = false;
        this.#update(entry);
      }
      for (const entry of this.#open) {
        entry.isFinal = true;
        entry.dependents.clear();
      }
    } finally {
      // After an error, nothing that was half done may be taken for an answer.
      for (const { isFinal, question } of this.#open)
        if (!isFinal) this.#entries.delete(this.problem.keyOf(question));
      this.#open = [];
      this.#queue = [];
      this.#deferred = [];
    }
  }

  #update(entry: Entry<Q, A>): void {
    this.#stack.push(entry);
    let answer: A;
    try {
      answer = this.problem.compute(entry.question);
    } finally {
      this.#stack.pop();
    }
    if (this.problem.isSame(answer, entry.answer) || ++entry.rounds > MAX_ROUNDS) return;
    entry.answer = answer;
    for (const dependent of entry.dependents) this.#enqueue(dependent);
  }

  #enqueue(entry: Entry<Q, A>): void {
    if (!entry.isQueued) this.#queue.push(entry);
    entry.isQueued = true;
  }
}
