// TypeScript 7, as the part of version 6's API that Tenure uses. The kinds and flags have version 7's numbers, so they
// may be compared only with the enums given here. test/src/native/adapter.test.ts fails if Tenure uses anything more.
import type ts from "typescript";
import type * as Ast from "typescript-7/ast";
import { cached } from "../../../base/collections.js";
import { flattenDiagnosticMessageText } from "./diagnostics.js";
import { getJSDocReturnType, getJSDocTags } from "./jsdoc.js";
import { defineKinds, forEachChild, type Node } from "./nodes.js";
import { ast, loadPackage, sync } from "./package.js";
import {
  createSourceFile,
  endParsing,
  findConfigFile,
  getConfigFileParsingDiagnostics,
  getParsedCommandLineOfConfigFile,
  resolveProjectReferencePath,
} from "./parsing.js";
import { predicates } from "./predicates.js";
import { Program } from "./program.js";
import { directoryExists, fileExists, getDirectories, readFile } from "./system.js";

const modifierFlags = new WeakMap<Ast.Node, Ast.ModifierFlags>();

/** `name` is what the compiler's package is installed as. */
export function nativeCompiler(name: string, version: string): typeof ts {
  loadPackage(name);
  defineKinds();
  const compiler = {
    version,
    versionMajorMinor: version.split(".", 2).join("."),
    ...enums(),
    ...predicates(),
    ...syntaxHelpers(),
    sys: { readFile, fileExists, directoryExists, getDirectories },
    createCompilerHost: () => ({ getCurrentDirectory: () => process.cwd() }),
    createProgram(options: ts.CreateProgramOptions): Program {
      endParsing();
      return new Program(options);
    },
    createSourceFile,
    findConfigFile,
    flattenDiagnosticMessageText,
    getConfigFileParsingDiagnostics,
    getParsedCommandLineOfConfigFile,
    resolveProjectReferencePath,
  };
  return compiler as unknown as typeof ts;
}

function enums(): object {
  const { SyntaxKind, NodeFlags, ModifierFlags, ScriptTarget, ScriptKind, LanguageVariant } = ast;
  const { TypeFlags, ObjectFlags, SymbolFlags, SignatureKind, DiagnosticCategory } = sync;
  const { JsxEmit, ModuleKind, ModuleDetectionKind, ModuleResolutionKind } = sync;
  return {
    SyntaxKind: { ...SyntaxKind, EndOfFileToken: SyntaxKind.EndOfFile, JSDocTag: SyntaxKind.JSDocUnknownTag },
    // Version 7 has no such choice to make.
    JSDocParsingMode: { ParseNone: undefined },
    ...{ NodeFlags, ModifierFlags, ScriptTarget, ScriptKind, LanguageVariant },
    ...{ TypeFlags, ObjectFlags, SymbolFlags, SignatureKind, DiagnosticCategory },
    ...{ JsxEmit, ModuleKind, ModuleDetectionKind, ModuleResolutionKind },
  };
}

function syntaxHelpers(): object {
  const { findAncestor, getCombinedNodeFlags } = ast;
  const { getLeadingCommentRanges, getTrailingCommentRanges, getTextOfJSDocComment } = ast;
  const { escapeLeadingUnderscores, unescapeLeadingUnderscores, symbolName, tokenToString } = ast;
  return {
    ...{ findAncestor, getCombinedNodeFlags },
    ...{ getLeadingCommentRanges, getTrailingCommentRanges, getTextOfJSDocComment },
    ...{ escapeLeadingUnderscores, unescapeLeadingUnderscores, symbolName, tokenToString },
    ...{ forEachChild, getJSDocTags, getJSDocReturnType, createScanner, walkUpBindingElementsAndPatterns },
    getNameOfDeclaration: (node?: Ast.Declaration) =>
      node && ast.isIdentifier(node) ? node : ast.getNameOfDeclaration(node),
    // The compiler's own node has the modifiers that are only implied, or given by JSDoc.
    getCombinedModifierFlags: ({ remote }: Node) =>
      cached(modifierFlags, remote, () => ast.getCombinedModifierFlags(remote as Ast.Declaration)),
    getDecorators: (node: Ast.ClassDeclaration) => modifiersOf(node, true),
    getModifiers: (node: Ast.ClassDeclaration) => modifiersOf(node, false),
  };
}

function modifiersOf({ modifiers }: Ast.ClassDeclaration, areDecorators: boolean): Ast.Node[] | undefined {
  const chosen = modifiers?.filter((modifier) => ast.isDecorator(modifier) === areDecorators);
  return chosen?.length ? chosen : undefined;
}

function walkUpBindingElementsAndPatterns(element: Ast.BindingElement): Ast.Node {
  const holder = element.parent.parent;
  return ast.isBindingElement(holder) ? walkUpBindingElementsAndPatterns(holder) : holder;
}

function createScanner(
  _target: unknown,
  skipTrivia: boolean,
  variant?: Ast.LanguageVariant,
  text?: string,
  _onError?: unknown,
  start?: number,
  length?: number,
): object {
  const scanner = ast.createScanner(skipTrivia, variant, text, start, length);
  return Object.assign(scanner, { getTextPos: () => scanner.getTokenEnd() });
}
