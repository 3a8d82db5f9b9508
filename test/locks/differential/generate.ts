// Random programs with locks. Each is a list of functions, of which those named `task…` are what callers start.
import { seeded } from "../../../bench/support/random.js";

export const PRELUDE = `import { Mutex as AsyncMutex } from "async-mutex";
import { KeyedMutex, Mutex } from "tenure";
const north = new Mutex(), south = new AsyncMutex(), keyed = new KeyedMutex<string>();
declare function pause(): Promise<void>;
`;

const scoped = (taking) => (body) => `{\nusing _guard = await ${taking};\n${body}\n}`;
const lent = (start) => (body) => `await ${start}async () => {\n${body}\n});`;
const byHand = (taking, release) => (body) =>
  `{\nconst held = await ${taking};\ntry {\n${body}\n} finally {\n${release};\n}\n}`;

/** For each lock, the ways to run a body under it. The first two keep the body in its function. */
const HOLDS = {
  north: [scoped("north.lock()"), byHand("north.lock()", "held.unlock()"), lent("north.withLock(")],
  south: [
    byHand("south.acquire()", "held()"),
    byHand("south.acquire()", "south.release()"),
    lent("south.runExclusive("),
  ],
  east: [
    scoped(`keyed.lock("east")`),
    byHand(`keyed.lock("east")`, "held.unlock()"),
    lent(`keyed.withLock("east", `),
  ],
};
export const LOCKS = Object.keys(HOLDS);

class Writer {
  readonly declarations: string[] = [];

  constructor(readonly random: ReturnType<typeof seeded>) {}

  declare(make: (name: string) => string) {
    const name = `part${this.declarations.length}`;
    this.declarations.push(make(name));
    return name;
  }

  /** A call that runs the body. */
  call(body: string) {
    const method = `async run(): Promise<void> {\n${body}\n}`;
    const ways = [
      () => `${this.declare((name) => `async function ${name}(): Promise<void> {\n${body}\n}`)}()`,
      () => `${this.declare((name) => `const ${name} = async (): Promise<void> => {\n${body}\n};`)}()`,
      () => {
        const object = (name) => `interface I${name} { run(): Promise<void> }
class C${name} implements I${name} {\n${method}\n}
const ${name}: I${name} = new C${name}();`;
        return `${this.declare(object)}.run()`;
      },
    ];
    return this.random.pick(ways)();
  }

  hold(lock: string, body: string) {
    const hold = this.random.pick(HOLDS[lock]);
    if (this.random.chance(0.8)) return hold(body);
    const wrapper = (name) =>
      `async function ${name}(work: () => Promise<void>) {\n${hold("await work();")}\n}`;
    return lent(`${this.declare(wrapper)}(`)(body);
  }
}

/**
 * Two tasks that nest locks, through calls and in the background. No task holds more than two, since `lock-order`
 * does not ask whether a third lock keeps two orders apart.
 */
export function generateNestings(seed: string) {
  const writer = new Writer(seeded(seed));
  const { below, chance, pick, weighted } = writer.random;
  const indirectly = (body) =>
    weighted([
      [6, () => body],
      [3, () => `await ${writer.call(body)};`],
      [1, () => `await Promise.all([${writer.call(body)}, pause()]);`],
      [1, () => `await pause().then(() => ${writer.call(body)});`],
    ])();
  const nesting = () => {
    const outer = pick(LOCKS);
    const inner = chance(0.1) ? outer : pick(LOCKS.filter((lock) => lock !== outer));
    const taking = indirectly(writer.hold(inner, "await pause();"));
    return weighted([
      [10, () => writer.hold(outer, taking)],
      [1, () => writer.hold(outer, `void ${writer.call(taking)};`)],
      [1, () => `${writer.hold(outer, "await pause();")}\n${taking}`],
    ])();
  };
  const tasks = [0, 1].map((index) => {
    const body = Array.from({ length: 1 + below(2) }, () => indirectly(nesting()));
    return `export async function task${index}() {\n${body.join("\n")}\n}`;
  });
  return [...writer.declarations, ...tasks].join("\n");
}

/** `task0` adds one to a counter under a lock. `task1` adds one too, with that lock held for any part of it, or none. */
export function generateUpdates(seed: string) {
  const writer = new Writer(seeded(seed));
  const { below, chance, pick, weighted } = writer.random;
  const lock = pick(LOCKS);
  const pauses = (body) =>
    chance(0.3) ? pick([`await pause();\n${body}`, `${body}\nawait pause();`]) : body;
  const perhapsHeld = (body) => pauses(chance(0.6) ? writer.hold(lock, pauses(body)) : body);
  const state = pick(["count", "state.count"]);
  const [read, write] = [`seen = ${state};`, `${state} = seen + 1;`];
  const slowly = () =>
    pick([
      `const seen = ${state};\nawait pause();\n${write}`,
      `${state} += await pause().then(() => 1);`,
      `const next = ${state} + 1;\nawait pause();\n${state} = next;`,
    ]);
  const returned = () => HOLDS[lock][below(2)](`return ${pick(["", "await "])}${writer.call(slowly())};`);
  const body = weighted([
    [4, () => `let seen = 0;\n${perhapsHeld(read)}\n${perhapsHeld(write)}`],
    [1, () => `let seen = 0;\n${perhapsHeld(read)}\n${writer.hold(lock, `${read}\n${pauses(write)}`)}`],
    [2, () => perhapsHeld(slowly())],
    [2, () => perhapsHeld(`await ${writer.call(slowly())};`)],
    [2, returned],
  ])();
  return [
    "let count = 0;\nconst state = { count: 0 };",
    `export const total = () => ${state};`,
    `export async function task0() {\n${writer.hold(lock, `${state}++;`)}\n}`,
    `export async function task1() {\n${body}\n}`,
    ...writer.declarations,
  ].join("\n");
}
