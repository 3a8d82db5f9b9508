// A contract is a member's model with its subjects resolved against one declaration.
import ts from "typescript";
import { isElement } from "../../ir/place.js";
import type { MemberModel } from "../../specs/model.js";
import { parametersOf } from "../syntax/nodes.js";

export const THIS = -1;
export const LAST = -2;
/** The subject starts at a variable in scope, as a lock may. */
export const VARIABLE = -3;

export interface Subject {
  /** A parameter's position, or `THIS`, `LAST` or `VARIABLE`. */
  readonly index: number;
  /** A rest parameter, which stands for every argument from `index` on. */
  readonly rest: boolean;
  /** The first word, as written. */
  readonly root: string;
  readonly keys: readonly string[];
}

type ListField =
  "consumes" | "transfers" | "ends" | "keeps" | "evicts" | "uses" | "copies" | "invalidates" | "per";
type CallbackField = "calls" | "lends" | "defers" | "repeats" | "gives" | "takesResultOf" | "cleansUp";
type SingleField = "borrowed" | "endsWith" | "aliases" | "releases" | "unlocks" | "waits" | "retries";
export type SubjectField = ListField | CallbackField | SingleField | "requires" | "excludes";

/** How one query asks a pool for a connection. */
export interface Asking {
  /** What `this` stands for, where that is not the receiver. */
  readonly pool?: ts.Expression;
  /** It does not ask if a caller gives one of these. */
  readonly unlessGiven: readonly OptionalArgument[];
}

/** A parameter, or a property of one, that a caller may leave out. */
export interface OptionalArgument {
  readonly parameter: ts.ParameterDeclaration;
  readonly keys: readonly string[];
}

export class Contract {
  readonly #subjects = new Map<SubjectField, readonly Subject[]>();
  /** Whether it accounts for every parameter, so that those it does not name are borrowed. */
  readonly complete: boolean;

  constructor(
    readonly model: MemberModel,
    /** The declaration whose parameters and scope the subjects refer to. */
    readonly declaration?: ts.Node,
    readonly asking?: Asking,
  ) {
    this.complete = (model.consumes ?? model.transfers ?? model.keeps ?? model.uses) !== undefined;
  }

  subjects(field: SubjectField): readonly Subject[] {
    const written = this.model[field];
    if (written === undefined || typeof written === "boolean") return [];
    let subjects = this.#subjects.get(field);
    if (!subjects) {
      subjects = (typeof written === "string" ? [written] : written).map((text) => this.subject(text));
      this.#subjects.set(field, subjects);
    }
    return subjects;
  }

  subject(text: string): Subject {
    const [root = "", ...keys] = text.split(".");
    if (root === "this") return { index: THIS, rest: false, root, keys };
    const parameters = this.declaration ? parametersOf(this.declaration) : [];
    const index = /^\d+$/.test(root)
      ? Number(root)
      : parameters.findIndex(({ name }) => ts.isIdentifier(name) && name.text === root);
    if (index < 0) return { index: root === "last" ? LAST : VARIABLE, rest: false, root, keys };
    return { index, rest: parameters[index]?.dotDotDotToken !== undefined, root, keys };
  }

  /** Whether `field` names the operand at `index` of a call with `count` arguments, or this path inside it. */
  names(field: SubjectField, index: number, count: number, keys: readonly string[] = []): boolean {
    return this.subjects(field).some(
      (subject) =>
        coversIndex(subject, index, count) &&
        subject.keys.length === keys.length &&
        subject.keys.every((key, depth) => key === keys[depth] || (key === "*" && isElement(keys[depth]))),
    );
  }
}

export const NO_CONTRACT = new Contract({});

export function coversIndex(subject: Subject, index: number, count: number): boolean {
  if (subject.index === LAST) return index === count - 1 && index >= 0;
  return subject.index === index || (subject.rest && index > subject.index);
}
