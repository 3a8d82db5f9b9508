// Checks that the words of a tag name something. Most tag names are also used in prose, so a word that names
// nothing is a fault only with evidence that it was meant for Tenure: it is a slip away from a fitting name, it is
// a path from something that exists, or the tag is rare in prose and the word looks like a variable.
import ts from "typescript";
import { code } from "../../base/finding.js";
import { wordsOf } from "../../frontend/contracts/tag-model.js";
import type { Tag } from "../../frontend/contracts/tags.js";
import { ASYNC_DISPOSE, CALL, DISPOSE, parametersOf } from "../../frontend/syntax/nodes.js";
import type { Project } from "../../infer/project.js";
import { declaredType } from "../../infer/traits.js";
import { guesses } from "../../specs/guesses/index.js";
import { nearMiss } from "../../specs/settings/suggestions.js";
import { traitNamed } from "./conflicts.js";
import {
  descend,
  type Host,
  membersOf,
  type Named,
  subjectsOf,
  thisTypeOf,
  variableAt,
  variablesAt,
} from "./hosts.js";
import { type Form, isSlipOf, PATH, type Takes } from "./vocabulary.js";

export interface Fault {
  readonly kind: string;
  readonly data: Readonly<Record<string, string>>;
}

/** What a tag turns out to say. */
export interface Reading {
  /** The words that name what the tag is about. */
  readonly subjects: readonly string[];
  /** Some subject has the type that the tag is meant for. */
  readonly fits: boolean;
  readonly fault?: Fault;
}

/** One word, looked up. */
type Lookup =
  | { readonly found: true; readonly fits: boolean; readonly type?: ts.Type }
  | { readonly found: false; readonly meant?: string; readonly isSuspect?: boolean };

const WANTED: Readonly<Record<Takes, string>> = {
  resource: "parameter",
  object: "parameter",
  callback: "parameter",
  lock: "lock",
  method: "release method",
  type: "type",
  nothing: "",
};
const LOCK_NAME = /(?:^|[._#])(?:lock|mutex|semaphore|LOCK|MUTEX)$|[a-z](?:Lock|Mutex|Semaphore)$/;
const FILLER = /^(?:the|an?|and|or|by|of|if|it|json|xml)$/;

/** Whether a word reads as a variable, and not as a type, a module, a topic or plain English. */
export function looksLikeVariable(word: string): boolean {
  return /^(?:this\..*|[a-z_$#][\w$]*)$/.test(word) && !FILLER.test(word) && !/^[a-z]{3,}[^su]s$/.test(word);
}

export function looksLikeLock(word: string): boolean {
  return PATH.test(word) && LOCK_NAME.test(word);
}

export class References {
  constructor(
    private readonly project: Project,
    private readonly host: Host,
  ) {}

  read(tag: Tag, form: Form): Reading {
    const all = wordsOf(tag).map((word) => word.replace(/(?<=.)\(\)$|\.$/, ""));
    const count = form.takes === "nothing" ? 0 : form.isList ? all.length : 1;
    const words = all.slice(0, count).filter((word) => !(form.isList && form.words?.includes(word)));
    const lookups = words.map((word) => [word, this.#lookUp(word, form.takes)] as const);
    const subjects = lookups.filter(([, { found }]) => found).map(([word]) => word);
    const reading = { subjects, fits: lookups.some(([, lookup]) => lookup.found && lookup.fits) };
    const extras = all.slice(count);
    if (all.length === 0) return { ...reading, fault: this.#missingSubject(form) };

    const isOption = (word: string): boolean => form.words?.includes(word.replace(/=.*/, "=")) ?? false;
    const strangers = words.length - subjects.length + extras.filter((word) => !isOption(word)).length;
    for (const [word, lookup] of lookups) {
      if (lookup.found) continue;
      const isLone =
        strangers === 1 && (lookup.isSuspect === true || (!form.isCommon && looksLikeVariable(word)));
      const isSlip =
        lookup.meant !== undefined &&
        strangers <= 2 &&
        !(form.isCommon && /^[A-Z]/.test(word) && form.takes !== "type");
      if (isLone || isSlip) return { ...reading, fault: namesNothing(word, form.takes, lookup.meant) };
    }
    if (subjects.length < words.length) return reading;
    return {
      ...reading,
      fault: this.#notALock(form, lookups[0]) ?? this.#badOption(form, extras, strangers),
    };
  }

  #missingSubject({ takes, mayBeBare, isCommon }: Form): Fault | undefined {
    if (takes === "nothing" || mayBeBare) return undefined;
    const isMeant =
      takes === "method"
        ? !this.#isDisposable() && this.#hasUsualRelease()
        : !isCommon ||
          (takes !== "object" &&
            this.#candidates(takes).some((each) => each.name !== "this" && this.#fits(each.type, takes)));
    return isMeant ? { kind: "missingSubject", data: { what: WANTED[takes] } } : undefined;
  }

  #notALock({ takes, isCommon }: Form, first: readonly [string, Lookup] | undefined): Fault | undefined {
    const [word, lookup] = first ?? [];
    const type = takes === "lock" && !isCommon && lookup?.found ? lookup.type : undefined;
    const isPrimitive =
      type && type.flags & (ts.TypeFlags.NumberLike | ts.TypeFlags.BooleanLike | ts.TypeFlags.BigIntLike);
    if (!type || !isPrimitive || word === undefined) return undefined;
    return {
      kind: "notALock",
      data: { word: code(word), type: code(this.project.checker.typeToString(type)) },
    };
  }

  #badOption(
    { words = [], takes, isCommon }: Form,
    extras: readonly string[],
    strangers: number,
  ): Fault | undefined {
    for (const extra of words.length > 0 ? extras : []) {
      const [key = "", value] = extra.split(/(?<==)/, 2);
      if (words.includes(key)) {
        const lookup = key.endsWith("=") ? this.#lookUp(value ?? "", "object") : undefined;
        if (lookup?.found === false) return namesNothing(value ?? extra, "object", lookup.meant);
        continue;
      }
      const meant = nearMiss(key, words);
      if (strangers > 1 && !key.endsWith("=") && !(meant && isSlipOf(key, meant))) continue;
      if (meant === undefined && (isCommon || takes === "nothing")) continue;
      const advice = meant
        ? `Did you mean ${code(meant)}?`
        : `It knows ${words.map(code).join(", ")}. Put \` - \` before a comment.`;
      return { kind: "unknownWord", data: { word: code(extra), advice } };
    }
    return undefined;
  }

  #lookUp(word: string, takes: Takes): Lookup {
    if (takes === "method") return this.#method(word);
    if (takes === "type") return this.#type(word);
    const { project, host } = this;
    const [root = "", ...keys] = word.split(".");
    const count = host.signature ? parametersOf(host.signature).length : 0;
    if (/^\d+$/.test(root) ? Number(root) < count : root === "last" && count > 0)
      return { found: true, fits: false };
    if (!PATH.test(word)) return { found: false };
    const subject = subjectsOf(project, host).find(({ name }) => name === root);
    const variable = subject ? undefined : variableAt(project, host, root);
    const start =
      subject ??
      (takes === "lock" ? (variable ?? this.#fields().find(({ name }) => name === root)) : undefined);
    if (!start) {
      // `@calls render` is prose about the function `render`, though there is a parameter `renderer`.
      const isOwn = variable?.type?.getCallSignatures().length;
      const meant = isOwn ? undefined : this.#meant(root, this.#candidates(takes), takes);
      const isSuspect = takes === "lock" && !variable && looksLikeLock(word);
      return { found: false, meant: meant && [meant, ...keys].join("."), isSuspect };
    }
    const end = descend(project, start.type, keys);
    if ("type" in end) return { found: true, fits: this.#fits(end.type, takes), type: end.type };
    const key = keys[end.missing] ?? "";
    const meant = this.#meant(key, end.members, takes);
    const path =
      meant && [root, ...keys.map((each, depth) => (depth === end.missing ? meant : each))].join(".");
    return {
      found: false,
      meant: path,
      isSuspect: takes === "lock" && (subject !== undefined || looksLikeLock(word)),
    };
  }

  #fields(): Named[] {
    return membersOf(this.project, thisTypeOf(this.project, this.host)) ?? [];
  }

  #candidates(takes: Takes): Named[] {
    const { project, host } = this;
    const subjects = subjectsOf(project, host);
    if (takes !== "lock") return subjects;
    const locks = this.#fields()
      .filter(({ type }) => this.#fits(type, takes))
      .map(({ name, type }) => ({ name: `this.${name}`, type }));
    return [...subjects, ...variablesAt(project, host), ...locks];
  }

  /** The fitting candidate that the word is a slip away from. */
  #meant(word: string, candidates: readonly Named[], takes: Takes): string | undefined {
    const bare = (name: string): string => name.replace(/^(?:this\.)?#?/, "");
    if (bare(word).length < 3) return undefined;
    return candidates.find(
      (each) =>
        nearMiss(bare(word), [bare(each.name)]) !== undefined &&
        (each.name === "this" || this.#fits(each.type, takes)),
    )?.name;
  }

  #fits(type: ts.Type | undefined, takes: Takes): boolean {
    const { resources, lineages } = this.project;
    if (!type) return false;
    if (takes === "callback") return type.getCallSignatures().length > 0;
    if (takes === "lock") return lineages.of(type).descriptions.some(({ value }) => value.lock);
    return resources.of(type) !== undefined;
  }

  #method(word: string): Lookup {
    if (word === CALL || (/^\[?Symbol\./.test(word) && this.#isDisposable()))
      return { found: true, fits: true };
    const methods = this.#methods().map(({ name }) => name);
    if (methods.includes(word)) return { found: true, fits: true };
    if (!looksLikeVariable(word)) return { found: false };
    const meant = [...methods, "optional"].find((name) => word.length > 2 && isSlipOf(word, name));
    const isSuspect = guesses("release-name", word) || this.#hasUsualRelease() || this.#isDisposable();
    return { found: false, meant, isSuspect };
  }

  #methods(): Named[] {
    const { project, host } = this;
    const members = (host.type && membersOf(project, declaredType(project, host.type))) ?? [];
    return members.filter(
      ({ type }) => !type || type.flags & ts.TypeFlags.Any || type.getCallSignatures().length > 0,
    );
  }

  #hasUsualRelease(): boolean {
    return this.#methods().some(
      ({ name, type }) =>
        guesses("release-name", name) && type?.getCallSignatures()[0]?.parameters.length === 0,
    );
  }

  #isDisposable(): boolean {
    const { project, host } = this;
    const type = host.type && declaredType(project, host.type);
    return [DISPOSE, ASYNC_DISPOSE].some((key) => type && project.lineages.propertyOf(type, key));
  }

  #type(word: string): Lookup {
    if (!/^[A-Z][\w$]*$/.test(word)) return { found: false };
    if (traitNamed(this.project, this.host.node, word)) return { found: true, fits: true };
    const types = this.project.checker.getSymbolsInScope(
      this.host.node,
      ts.SymbolFlags.Type | ts.SymbolFlags.Alias,
    );
    return { found: false, meant: types.find(({ name }) => isSlipOf(word, name))?.name, isSuspect: true };
  }
}

function namesNothing(word: string, takes: Takes, meant: string | undefined): Fault {
  const advice = meant ? `Did you mean ${code(meant)}?` : "Correct the name, or put ` - ` before a comment.";
  return { kind: "namesNothing", data: { word: code(word), what: WANTED[takes], advice } };
}
