// What a schema cannot say about a model that has the right form.
import type { MemberModel, Model } from "../model.js";
import { type Path, type Problem, showChoices } from "./problem.js";
import { didYouMean, nearMiss } from "./suggestions.js";

/** What happens to a subject. It can have only one fate, and a callback only one way of being run. */
const EXCLUSIVE = [
  ["consumes", "transfers", "ends", "keeps", "uses"],
  ["calls", "defers", "repeats"],
  ["lends", "defers", "repeats"],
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
  if (member.as !== undefined && !types.includes(member.as)) {
    const advice =
      didYouMean(nearMiss(member.as, types)) || (types.length > 0 ? ` It may be ${showChoices(types)}.` : "");
    yield {
      path: [...path, "as"],
      text: `is "${member.as}", which is not in this model's \`types\`.${advice}`,
    };
  }
  if (member.owned && member.borrowed) {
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
