// On TypeScript 7 the analyser gets an adapter in place of the API that it is written against. Whatever it uses of
// that API, the adapter must have, and on the same code must say the same.
import { readdirSync } from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { shapesByName } from "../../../src/frontend/compiler/native/shapes.js";
import { programOf, seven, six } from "./compilers.js";
import { usedMembers } from "./used-members.js";

const FOLDER = path.join(import.meta.dirname, "fixtures");
const files = readdirSync(FOLDER).map((name) => path.join(FOLDER, name));
const used = usedMembers();
const usedOf = (family) => [
  ...new Set(used.filter((each) => each.family === family).map(({ name }) => name)),
];

let programs;
beforeAll(() => {
  programs = [six, seven].map((ts) => programOf(ts, files, { lib: ["lib.es2022.d.ts"] }));
});
afterAll(() => programs[1].close());

test("the adapter has every member of the compiler's API that the analyser and the command use", () => {
  const program = programs[1];
  const [checker, file] = [program.getTypeChecker(), program.getSourceFile(path.join(FOLDER, "syntax.ts"))];
  const routine = file.statements.find(seven.isFunctionDeclaration);
  const parsed = seven.getParsedCommandLineOfConfigFile(path.join(FOLDER, "../../../../tsconfig.json"));
  const properties = [...shapesByName().values()].flatMap(({ children, values }) => [...children, ...values]);
  const diagnostic = { code: 0, category: 0, messageText: "", file, start: 0, length: 0 };
  const examples = {
    ts: seven,
    System: seven.sys,
    Program: program,
    ScriptReferenceHost: program,
    TypeChecker: checker,
    Type: checker.getVoidType(),
    Symbol: checker.getSymbolAtLocation(routine.name),
    Signature: checker.getSignatureFromDeclaration(routine),
    Scanner: seven.createScanner(0, true),
    SourceFileLike: file,
    Node: Object.create(file, Object.fromEntries(properties.map((name) => [name, {}]))),
    ParsedCommandLine: { projectReferences: undefined, ...parsed },
    Diagnostic: diagnostic,
    DiagnosticRelatedInformation: diagnostic,
    DiagnosticWithLocation: diagnostic,
    ConditionalRoot: { node: file },
  };
  // Data that is the same on both.
  const plain =
    /^(?:CompilerOptions|LineAndCharacter|(?:Readonly)?TextRange|CommentRange|ProjectReference|PseudoBigInt)$/;
  const lacking = used.filter(
    ({ family, name }) => !plain.test(family) && !(name in (examples[family] ?? seven[family] ?? {})),
  );
  expect(used.length).toBeGreaterThan(300);
  expect(
    lacking.map(({ owner, name, place }) => `${owner}.${name}, used at ${place}`),
    "Add these to src/frontend/compiler/native/, or do without them",
  ).toEqual([]);
});

describe.each(files.map((file) => path.basename(file)))("%s", (name) => {
  /** Asks each compiler about every node of the file, and expects the same answers. */
  function expectSame(question) {
    const [expected, actual] = [six, seven].map((ts, at) => {
      const lines = [];
      const visit = (node) => {
        for (const [key, value] of Object.entries(question(ts, node, programs[at].getTypeChecker())))
          if (value !== undefined) lines.push(`${show(ts, node)} ${key}: ${show(ts, value)}`);
        ts.forEachChild(node, visit);
      };
      visit(programs[at].getSourceFile(path.join(FOLDER, name)));
      return lines;
    });
    const missingFrom = (lines, others) => lines.filter((line) => !others.has(line));
    expect(missingFrom(actual, new Set(expected))).toEqual(missingFrom(expected, new Set(actual)));
    expect(actual).toEqual(expected);
  }

  test("has the same tree", () => {
    const keys = usedOf("Node").filter(
      (key) => !/^(?:get[A-Z]|forEachChild|flags|languageVersion)/.test(key),
    );
    expectSame((ts, node) => ({
      ...Object.fromEntries(
        keys.map((key) => [
          key,
          /^(?:kind|operator|token|keywordToken|phaseModifier)$/.test(key)
            ? nameOf(ts, node[key])
            : node[key],
        ]),
      ),
      flags: usedOf("NodeFlags").filter((flag) => node.flags & ts.NodeFlags[flag]),
      modifierFlags: usedOf("ModifierFlags").filter(
        (flag) => ts.getCombinedModifierFlags(node) & ts.ModifierFlags[flag],
      ),
      has: ["name", "body", "initializer", "statements", "children", "left", "right", "jsDoc"].filter(
        (key) => key in node,
      ),
      start: node.getStart(),
      // Version 7 has `</` as one token.
      first: ts.isSourceFile(node) || /^(?:$|<\/)/.test(node.getText()) || node.getFirstToken(),
    }));
  });

  test("gets the same answers from the predicates", () => {
    const predicates = usedOf("ts").filter(
      (key) => /^(?:is|canHave)[A-Z]/.test(key) && key !== "isExternalModule",
    );
    expectSame((ts, node) => ({
      is: predicates.filter((key) => ts[key](node, key === "isParameterPropertyDeclaration" && node.parent)),
      name: ts.isElementAccessExpression(node) || ts.getNameOfDeclaration(node),
    }));
  });

  test("has the same JSDoc tags", () => {
    expectSame((ts, node) => ({
      tags: ts.getJSDocTags(node).map((tag) => {
        const isUnknown = tag.kind === ts.SyntaxKind.JSDocTag;
        return isUnknown
          ? [tag, tag.tagName, ts.getTextOfJSDocComment(tag.comment)?.trim()]
          : tag.tagName.text;
      }),
      returns: ts.isFunctionLike(node) && ts.getJSDocReturnType(node),
    }));
  });

  test("has the same symbols", () => {
    expectSame((ts, node, checker) => {
      const isName = ts.isMemberName(node) || node.kind === ts.SyntaxKind.EqualsGreaterThanToken;
      const symbol = isName && !name.endsWith(".js") ? checker.getSymbolAtLocation(node) : undefined;
      const isOwn = (each) => each.getSourceFile() === node.getSourceFile();
      const base = ts.isExpressionWithTypeArguments(node) && checker.getTypeAtLocation(node).getSymbol();
      return { name: symbol?.name, declarations: symbol?.declarations?.filter(isOwn), base: base?.name };
    });
  });
});

const kindNames = new Map();

function nameOf(ts, kind) {
  if (!kindNames.has(ts)) {
    const names = Object.keys(six.SyntaxKind).filter((key) => !/^(?:\d|First|Last)/.test(key));
    kindNames.set(ts, new Map(names.toReversed().map((key) => [ts.SyntaxKind[key], key])));
  }
  return kind === undefined ? undefined : kindNames.get(ts).get(kind);
}

function show(ts, value) {
  if (Array.isArray(value)) return `[${value.map((each) => show(ts, each)).join(", ")}]`;
  return value?.kind === undefined ? String(value) : `${nameOf(ts, value.kind)}@${value.pos}-${value.end}`;
}
