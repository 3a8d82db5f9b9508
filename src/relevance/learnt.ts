// The names that may matter for what the program itself shows: objects with a closing method, and released results.
import ts from "typescript";
import { sharesOf } from "../frontend/file-shares.js";
import { routinesIn } from "../frontend/outline/file-names.js";
import { releasedNamesIn } from "../frontend/outline/releases.js";
import { declaredName, isClosure, routineOf } from "../frontend/syntax/nodes.js";
import { guesses } from "../specs/guesses/index.js";
import { Seeds } from "./seeds.js";

const seedsIn = sharesOf((file) => {
  if (file.isDeclarationFile) return undefined;
  const { all, cleanedUp } = releasedNamesIn(file);
  const seeds = new Seeds().add("acquire", ...all).add("owe", ...cleanedUp);
  for (const { routine, name = "", calls } of routinesIn(file)) {
    if (calls.length === 0 || !guesses("closing-name", name)) continue;
    const owner = ts.findAncestor(routine, ts.isClassLike);
    const type = owner && declaredName(owner);
    if (type !== undefined) seeds.addType(type, { resource: [name] });
    const literal = isClosure(routine) ? routine.parent.parent : routine.parent;
    const maker = ts.isObjectLiteralExpression(literal) ? declaredName(routineOf(literal)) : undefined;
    if (maker !== undefined) seeds.addMember(maker, { owned: true });
  }
  return seeds.lists.size > 0 ? seeds : undefined;
});

export function learntSeedsOf(program: ts.Program): readonly Seeds[] {
  return seedsIn(program);
}
