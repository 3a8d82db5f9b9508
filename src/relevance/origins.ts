// What a program's files, and the models that apply to them, say matters for its own sake.
import ts from "typescript";
import { cached } from "../base/collections.js";
import {
  coversFile,
  isStandardLibrary,
  type ModelIndex,
  packageOf,
} from "../frontend/contracts/model-index.js";
import { combined } from "../frontend/file-shares.js";
import { type DisposableType, fileNames } from "../frontend/outline/file-names.js";
import type { Model } from "../specs/model.js";
import { PLATFORM } from "../specs/models/entries.js";
import { SIGNS_OF_USE } from "../specs/models/index.js";
import { CONVENTIONS, type Seeds, seedsOfFile, seedsOfModel } from "./seeds.js";

export interface Origins {
  readonly seeds: readonly Seeds[];
  readonly disposables: readonly DisposableType[];
  /** The declarations that carry a tag. */
  readonly tagged: readonly ts.Node[];
}

interface Share {
  readonly seeds: Seeds;
  readonly disposables: readonly DisposableType[];
  readonly tagged: readonly ts.Node[];
  /** The models that may describe its declarations. */
  readonly models: readonly Model[];
}

const byModels = new WeakMap<ModelIndex, (program: ts.Program) => Origins>();

export function originsOf(program: ts.Program, index: ModelIndex): Origins {
  return cached(byModels, index, () => originsUnder(index))(program);
}

function originsUnder(index: ModelIndex): (program: ts.Program) => Origins {
  return combined(shareUnder(index), (shares) => {
    const present = new Set([
      ...index.models.filter(isAlwaysPresent),
      ...shares.flatMap(({ models }) => models),
    ]);
    return {
      seeds: [
        CONVENTIONS,
        ...shares.map(({ seeds }) => seeds).filter(({ lists }) => lists.size > 0),
        ...[...present].map(seedsOfModel),
      ],
      disposables: shares.flatMap(({ disposables }) => disposables),
      tagged: shares.flatMap(({ tagged }) => tagged),
    };
  });
}

/** All that matters about the standard library, and Node's, is in models. */
export function isPlatform(file: ts.SourceFile, program: ts.Program): boolean {
  return isStandardLibrary(file, program) || PLATFORM.includes(packageOf(file) ?? "");
}

function isAlwaysPresent(model: Model): boolean {
  const { from } = model;
  if (SIGNS_OF_USE.has(model)) return false;
  return from?.some((name) => PLATFORM.includes(name) || name.startsWith("node:")) ?? true;
}

function shareUnder(index: ModelIndex): (file: ts.SourceFile, program: ts.Program) => Share | undefined {
  return (file, program) => {
    if (isPlatform(file, program)) return undefined;
    const { disposables, tagged } = fileNames(file);
    const seeds = seedsOfFile(file, index);
    const packages = packagesIn(file);
    const isHere = (from: string): boolean =>
      from.startsWith(".") ? coversFile(from, file, program) : packages.includes(from);
    const models = index.models.filter(
      (model) => SIGNS_OF_USE.get(model)?.test(file.text) === true || model.from?.some(isHere),
    );
    const isEmpty = seeds.lists.size + disposables.length + tagged.length + models.length === 0;
    return isEmpty ? undefined : { seeds, disposables, tagged, models };
  };
}

/** The packages that a file may hold the declarations of: its own, and those that it declares as modules. */
function packagesIn(file: ts.SourceFile): (string | undefined)[] {
  const declared = file.statements.filter(ts.isModuleDeclaration).map(({ name }) => name.text);
  const own = packageOf(file);
  return [own, own?.replace(/^@types\/(.*)__/, "@$1/").replace(/^@types\//, ""), ...declared];
}
