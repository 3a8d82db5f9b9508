import ts from "typescript";
import { applyEdits, findAll } from "../../bench/support/syntax.js";
import type { seeded } from "../../bench/support/random.js";

const STRANGERS = [
  "undefined",
  "this",
  "super.x",
  "missing",
  "null!",
  "[]",
  "{}",
  "(() => {})",
  "(await 0)",
  "new.target",
];
const FRAGMENTS = [
  ".",
  "(",
  "{",
  "}",
  "?.",
  "=>",
  "using ",
  "await ",
  "const ",
  "try {",
  "catch",
  "break x;",
  "...",
  "<",
  "`${",
  "#",
];
const TAGS = [
  "consumes",
  "borrowed this.",
  "acquires",
  "requires a.b.",
  "resource",
  "guardedBy #",
  "unsafe",
  "calls this",
];

function parse(text: string) {
  return ts.createSourceFile("mutant.ts", text, ts.ScriptTarget.Latest, true);
}

/** One slip of somebody who is editing: it gives a type error, or leaves the code half typed. */
export function mutate(text: string, random: ReturnType<typeof seeded>) {
  const file = parse(text);
  const any = (test: (node: ts.Node) => boolean): ts.Node => random.pick(findAll(file, test)) ?? file;
  const put = (node: ts.Node, replacement: string) =>
    applyEdits(text, [{ start: node.getStart(), end: node.end, text: replacement }]);
  const swap = (test: (node: ts.Node) => boolean) => put(any(test), any(test).getText());
  const prefix = (node: ts.Node, start: string) => put(node, start + node.getText());
  const cut = random.below(text.length);
  return random.weighted([
    [3, () => swap(ts.isIdentifier)],
    [3, () => swap(ts.isStatement)],
    [2, () => swap(ts.isCallExpression)],
    [2, () => put(any(ts.isStatement), "")],
    [
      2,
      () =>
        put(
          any((node) => node.parent.arguments?.includes(node) || node.parent.initializer === node),
          random.pick(STRANGERS),
        ),
    ],
    [
      1,
      () =>
        put(
          any((node) => node.parent.arguments?.at(-1) === node),
          "",
        ),
    ],
    [1, () => put(any(ts.isTypeNode), random.pick(["any", "never", "unknown", "Missing"]))],
    [
      1,
      () =>
        prefix(
          any((node) => ts.isFunctionDeclaration(node) || ts.isClassElement(node)),
          `/** @${random.pick(TAGS)} */ `,
        ),
    ],
    [1, () => put(any(ts.isToken), "")],
    [1, () => prefix(any(ts.isToken), random.pick(FRAGMENTS))],
    [1, () => text.slice(0, cut) + text.slice(cut).replace(/.*/, "")],
    [0.5, () => text.slice(0, cut)],
  ])();
}

/**
 * A module that calls what `text` exports, with a resource and under a lock. ESLint refuses a file that
 * does not parse, so this is how the analyser comes to meet one.
 */
export function callerOf(text: string, specifier: string) {
  const isExported = (node) => node.name && ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Export;
  const calls = parse(text)
    .statements.filter(isExported)
    .flatMap((node) => {
      const name = `mutant.${node.name.text}`;
      if (ts.isFunctionDeclaration(node)) return [name];
      const methods = ts.isClassDeclaration(node) ? node.members.filter(ts.isMethodDeclaration) : [];
      return methods
        .filter((method) => ts.isIdentifier(method.name))
        .map((method) => `new ${name}().${method.name.text}`);
    });
  const functions = calls.map(
    (call, index) => `export async function call${index}() {
      using guard = await mutex.lock();
      const page = Owned.of(1, () => {});
      await ${call}(page, () => page.value);
      page.release();
    }`,
  );
  return `import { Mutex, Owned } from "tenure";
    import * as mutant from "${specifier}";
    const mutex = new Mutex(0);
    ${functions.join("\n")}`;
}
