// The ways in which the benchmark edits a file. Each gives, for a file's text, its text at any version.
import ts from "typescript";
import { findAll } from "../corpus/faults/syntax.js";

const insertAt = (text, at, line) => (version) => text.slice(0, at) + line(version) + text.slice(at);

/** The function that spans the most text, of those that pass a test. */
function longestFunction(text, test) {
  const file = ts.createSourceFile("edited.ts", text, ts.ScriptTarget.Latest, true);
  const functions = findAll(file, (node) => ts.isFunctionLike(node) && node.body && test(node));
  return functions.toSorted((a, b) => b.getWidth() - a.getWidth())[0];
}

export const EDITS = {
  "a new export": (text) =>
    insertAt(text, text.length, (version) => `\nexport const version = ${version};\n`),

  "a statement in the longest function"(text) {
    const found = longestFunction(text, ({ body }) => ts.isBlock(body));
    return found && insertAt(text, found.body.end - 1, (version) => `;void ${version};\n`);
  },

  "a parameter of the longest function"(text) {
    const found = longestFunction(
      text,
      (node) => ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node),
    );
    const { parameters } = found ?? {};
    if (!found || parameters.at(-1)?.dotDotDotToken) return undefined;
    const comma = parameters.length > 0 && !parameters.hasTrailingComma ? ", " : "";
    return insertAt(text, parameters.end, (version) => `${comma}version?: ${version}`);
  },
};
