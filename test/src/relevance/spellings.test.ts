// A name that matters anywhere in a program matters all over it, so each way of reaching one has a program to itself.
import { describe } from "vitest";
import { testSources } from "../../support/fixtures.js";

const MAKER = `import { Owned } from "tenure";\nconst make = (): Owned<number> => Owned.of(1, () => {});\n`;
const NAMED = `${MAKER}export default function create() { return make(); }`;
const ANONYMOUS = `${MAKER}export default function () { return make(); }`;

const leaking = (name, from) => `import ${name} from "${from}";
export function main(): void {
  const made = ${name}(); //~ no-leak
  console.log(made.value);
}`;

describe.each(
  Object.entries({
    "named after its file": { "pool.ts": NAMED, "main.ts": leaking("pool", "./pool.js") },
    "under another name": { "pool.ts": NAMED, "main.ts": leaking("other", "./pool.js") },
    "with no name of its own": { "pool.ts": ANONYMOUS, "main.ts": leaking("pool", "./pool.js") },
    "of an arrow function": {
      "pool.ts": `${MAKER}export default () => make();`,
      "main.ts": leaking("pool", "./pool.js"),
    },
    "of a variable": {
      "pool.ts": `${MAKER}export default make;`,
      "main.ts": leaking("pool", "./pool.js"),
    },
    "in a list": {
      "pool.ts": `${MAKER}export { make as default };`,
      "main.ts": leaking("pool", "./pool.js"),
    },
    "named after its folder": { "pool/index.ts": NAMED, "main.ts": leaking("pool", "./pool/index.js") },
    "named index": { "pool/index.ts": NAMED, "main.ts": leaking("index", "./pool/index.js") },
    "passed on by another file": {
      "inner.ts": NAMED,
      "pool.ts": `export { default } from "./inner.js";`,
      "main.ts": leaking("pool", "./pool.js"),
    },
    "imported and exported again": {
      "inner.ts": ANONYMOUS,
      "pool.ts": `import inner from "./inner.js";\nexport default inner;`,
      "main.ts": leaking("pool", "./pool.js"),
    },
  }),
)("a default export %s", (_, sources) => testSources(sources));

const nesting = (head, locks) => `${head}
export async function main(): Promise<void> {
  await ${locks}.request("inbox", async () => {
    await ${locks}.request("inbox", () => {}); //~ no-nested-lock
  });
}`;

describe.each(
  Object.entries({
    "a property": nesting("", "navigator.locks"),
    "a property on its own line": nesting("const all = navigator\n  .locks;", "all"),
    "a string": nesting("", `navigator["locks"]`),
    "a pattern": nesting("const { onLine, locks: all } = navigator;", "all"),
    "their type": nesting("declare const all: LockManager;", "all"),
  }),
)("Web Locks that are reached by %s", (_, main) => testSources({ "main.ts": main }));
