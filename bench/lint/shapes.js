// Programs that grow in one way. At every size each has one leak and one use after release, on marked lines.

const HEADER = `import { Mutex, Owned } from "tenure";
declare function test(n: number): boolean;
declare function pause(): Promise<void>;
const make = (): Owned<number> => Owned.of(1, () => {});
`;

const repeat = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");

/** A function whose `body` borrows `page`, and whose `release` releases it. Both bugs span the two. */
function main(body, release = "page.release();") {
  return `export async function main(): Promise<number> {
const forgotten = make(); //~ no-leak
const page = make();
let total = 0;
try {
${body}
} finally {
${release}
}
if (test(-1)) forgotten.release();
return total + page.value; //~ no-use-after-release
}
`;
}

const single = (text) => ({ "main.ts": HEADER + text });

/** By name: the smaller `size`, and the `sources` for any size. */
export const SHAPES = {
  branches: {
    // TypeScript itself gives up on a function with 1,000 of these.
    size: 50,
    sources: (size) =>
      single(
        main(
          repeat(
            size,
            (i) => `const flag${i} = test(${i});\nif (flag${i}) total += page.value; else await pause();`,
          ),
        ),
      ),
  },
  resources: {
    size: 50,
    sources: (size) =>
      single(
        main(
          repeat(size, (i) => `using item${i} = test(${i}) ? make() : undefined;\nawait pause();`) +
            `\n${repeat(size, (i) => `if (item${i}) total += item${i}.value;`)}`,
        ),
      ),
  },
  "nested-try": {
    size: 15,
    sources: (size) =>
      single(
        main(
          repeat(
            size,
            (i) => `const item${i} = make();\ntry {\nawait pause();\nif (test(${i})) return page.value;`,
          ) + `\n${repeat(size, (i) => `} finally {\nitem${size - 1 - i}.release();\n}`)}`,
        ),
      ),
  },
  "call-depth": {
    size: 400,
    sources: (size) =>
      single(
        `${main("total += page.value;", "pass0(page);")}` +
          repeat(size, (i) => `function pass${i}(item: Owned<number>): void { pass${i + 1}(item); }`) +
          `\nfunction pass${size}(item: Owned<number>): void { item.release(); }\n`,
      ),
  },
  "stack-uses": {
    size: 80,
    sources: (size) =>
      single(
        main(
          `using stack = new DisposableStack();\n` +
            repeat(
              size,
              (i) => `const item${i} = stack.use(make());\nawait pause();\ntotal += item${i}.value;`,
            ),
        ),
      ),
  },
  "switch-in-loop": {
    size: 160,
    sources: (size) =>
      single(
        main(
          `while (test(total)) {\nswitch (total) {\n` +
            repeat(
              size,
              (i) =>
                `case ${i}: {\nusing item = make();\nawait pause();\ntotal += item.value + page.value;\nbreak;\n}`,
            ) +
            `\n}\n}`,
        ),
      ),
  },
  "lock-chain": {
    size: 40,
    sources: (size) =>
      single(
        main("total += page.value;\nawait hold0();") +
          repeat(
            size,
            (i) => `const mutex${i} = new Mutex(0);
async function hold${i}(): Promise<void> { using guard = await mutex${i}.lock(); await hold${i + 1}(); guard.value++; }`,
          ) +
          `\nasync function hold${size}(): Promise<void> { await pause(); }\n`,
      ),
  },
  files: {
    size: 30,
    sources: (size) => ({
      "main.ts": `import { pass } from "./part0.js";\n${HEADER}${main("total += page.value;", "pass(page);")}`,
      ...Object.fromEntries(Array.from({ length: size }, (_, i) => [`part${i}.ts`, part(i, i === size - 1)])),
    }),
  },
};

/** Hands a resource on to the next file, and takes that file's lock under its own. */
function part(index, isLast) {
  return `${isLast ? "" : `import * as next from "./part${index + 1}.js";`}
${HEADER}
export const mutex = new Mutex(0);
export function pass(item: Owned<number>): void { ${isLast ? "item.release()" : "next.pass(item)"}; }
export async function work(): Promise<void> {
  using guard = await mutex.lock();
  using item = make();
  ${isLast ? "" : "using inner = await next.mutex.lock();"}
  await pause();
  guard.value += item.value;
}
`;
}
