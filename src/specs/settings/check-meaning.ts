// What a schema cannot say about a model that has the right form.
import type { MemberModel, Model } from "../model.js";
import { type Path, type Problem, showChoices } from "./problem.js";
import { didYouMean, nearMiss } from "./suggestions.js";

/** What happens to a subject. It can have only one fate, and a callback only one way of being run. */
const EXCLUSIVE = [
  ["consumes", "transfers", "ends", "keeps", "uses"],
  ["calls", "defers", "repeats"],
  ["lends", "defers"],
  ["lends", "gives"],
] as const;

export function* meaningProblems(model: Model, path: Path): Generator<Problem> {
  const types = Object.keys(model.types ?? {});
  for (const [name, type] of Object.entries(model.types ?? {})) {
    for (const [key, member] of Object.entries(type.members ?? {})) {
      yield* memberProblems(member, types, [...path, "types", name, "members", key]);
    }
  }
  for (const [name, member] of Object.entries(model.functions ?? {})) {
    yield* memberProblems(member, types, [...path, "functions", name]);
  }
}

function* memberProblems(member: MemberModel, types: readonly string[], path: Path): Generator<Problem> {
  for (const key of ["as", "state"] as const) {
    const name = member[key];
    if (name === undefined || types.includes(name)) continue;
    const advice =
      didYouMean(nearMiss(name, types)) || (types.length > 0 ? ` It may be ${showChoices(types)}.` : "");
    yield { path: [...path, key], text: `is "${name}", which is not in this model's \`types\`.${advice}` };
  }
  if (member.as !== undefined && (member.owned ?? member.gives ?? member.enters) === undefined)
    yield { path, text: 'has "as", which needs "owned", "gives" or "enters" beside it.' };
  for (const [at, { then }] of (member.cases ?? []).entries())
    yield* memberProblems(then, types, [...path, "cases", at, "then"]);
  if (member.owned && member.borrowed === true) {
    yield { path, text: 'has both "owned" and "borrowed", but a result can be only one of them.' };
  }
  for (const keys of EXCLUSIVE) {
    const seen = new Map<string, string>();
    for (const key of keys) {
      for (const subject of member[key] ?? []) {
        const other = seen.get(subject) ?? key;
        if (other !== key) yield { path, text: `has "${subject}" in both "${other}" and "${key}".` };
        seen.set(subject, key);
      }
    }
  }
}
