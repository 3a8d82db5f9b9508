// The calls and the functions of a program's own files, by name. Whoever asks then tells them apart by symbol.
import ts from "typescript";
import { append, cached } from "../../base/collections.js";
import { memo } from "../../base/memo.js";
import { type FunctionNode, hasBody } from "../syntax/nodes.js";
import { baseNameOf, fileNames, type OwnCall, type RoutineNames, routinesIn } from "./file-names.js";

const callsByFile = new WeakMap<ts.SourceFile, Map<string, OwnCall[]>>();
const routinesByFile = new WeakMap<ts.SourceFile, Map<string, RoutineNames[]>>();
const heirsByFile = new WeakMap<ts.SourceFile, Map<string, { node: ts.ClassLikeDeclaration }[]>>();
const sources = new WeakMap<ts.Program, ts.SourceFile[]>();

/** The program's files that have code. */
export function sourceFilesOf(program: ts.Program): readonly ts.SourceFile[] {
  return cached(sources, program, () => program.getSourceFiles().filter((file) => !file.isDeclarationFile));
}

export const callsOfName = memo((program: ts.Program, name: string): readonly OwnCall[] =>
  sourceFilesOf(program).flatMap(
    (file) => cached(callsByFile, file, () => byName(fileNames(file).calls)).get(name) ?? [],
  ),
);

export function functionsOfName(program: ts.Program, name: string): FunctionNode[] {
  return sourceFilesOf(program)
    .flatMap((file) => cached(routinesByFile, file, () => byName(routinesIn(file))).get(name) ?? [])
    .flatMap(({ routine }) => (hasBody(routine) ? routine : []));
}

/** The classes with code of their own whose base class has this name. */
export function classesExtending(program: ts.Program, name: string): ts.ClassLikeDeclaration[] {
  return sourceFilesOf(program)
    .flatMap(
      (file) =>
        cached(heirsByFile, file, () => {
          const classes = new Set(
            routinesIn(file).map(({ routine }) => (ts.isClassLike(routine) ? routine : routine.parent)),
          );
          return byName(
            [...classes].flatMap((node) =>
              node && ts.isClassLike(node) ? { node, name: baseNameOf(node) } : [],
            ),
          );
        }).get(name) ?? [],
    )
    .map(({ node }) => node);
}

function byName<T extends { readonly name?: string }>(items: readonly T[]): Map<string, T[]> {
  const lists = new Map<string, T[]>();
  for (const item of items) if (item.name !== undefined) append(lists, item.name, item);
  return lists;
}
