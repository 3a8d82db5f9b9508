// Reads the tags of one declaration, and finds those that are out of place, misspelt or at odds with each other.
import { code, type RelatedPlace } from "../../base/finding.js";
import { wordsOf } from "../../frontend/contracts/tag-model.js";
import type { Tag } from "../../frontend/contracts/tags.js";
import type { Project } from "../../infer/project.js";
import { guesses } from "../../specs/guesses/index.js";
import type { Host, HostKind } from "./hosts.js";
import { type Fault, looksLikeLock, looksLikeVariable, References } from "./references.js";
import { type Form, FORMS, isSlipOf, tagSpan } from "./vocabulary.js";

/** A tag that is in order, with those of its words that name something. */
export interface Claim {
  readonly tag: Tag;
  readonly subjects: readonly string[];
}

export interface Problem extends Fault {
  readonly tag: Tag;
  readonly related?: readonly RelatedPlace[];
}

const PLACES: Readonly<Record<HostKind, string>> = {
  function: "a function or method",
  getter: "a getter",
  field: "a field",
  variable: "a variable",
  type: "a class or interface",
};

/** Tags that cannot both hold of one subject. */
const RIVALS = [
  ["consumes", "keeps"],
  ["consumes", "uses"],
  ["keeps", "uses"],
  ["consumes", "borrowed"],
  ["calls", "defers"],
  ["lends", "defers"],
  ["requires", "excludes"],
  ["releases", "excludes"],
] as const;
/** Tags that cannot stand together at all. */
const OPPOSITES = [
  ["owned", "borrowed"],
  ["pinned", "unpin"],
] as const;

export function readTags(
  project: Project,
  host: Host,
  tags: readonly Tag[],
): { claims: Claim[]; problems: Problem[] } {
  const references = new References(project, host);
  const claims: Claim[] = [];
  const problems: Problem[] = [];
  for (const tag of tags) {
    const form = FORMS.get(tag.name);
    if (form && standsOn(form, host)) {
      const { subjects, fault } = references.read(tag, form);
      const isProse = subjects.length === 0 && wordsOf(tag).length > 0;
      if (fault) problems.push({ ...fault, tag });
      else if (!isProse) claims.push({ tag, subjects });
    } else {
      const fault = form ? misplaced(host, tag, form) : misspelt(references, host, tag);
      if (fault) problems.push({ ...fault, tag });
    }
  }
  return { claims, problems: [...problems, ...contradictions(claims)] };
}

/** The tag that a name is a slip away from. */
export function tagMeantBy(name: string): string | undefined {
  return FORMS.has(name) ? undefined : [...FORMS.keys()].find((known) => isSlipOf(name, known));
}

function standsOn({ on }: Form, { kinds }: Host): boolean {
  return kinds.some((kind) => on.includes(kind));
}

function misplaced({ kinds }: Host, tag: Tag, form: Form): Fault | undefined {
  const words = wordsOf(tag);
  const isTelling = (word: string): boolean =>
    form.words?.includes(word) === true ||
    (form.takes === "lock" && looksLikeLock(word)) ||
    (form.takes === "method" && guesses("release-name", word)) ||
    (form.takes !== "nothing" && (word === "this" || (!form.isCommon && looksLikeVariable(word))));
  const isMeant = words.length === 0 ? !form.isCommon : words.length <= 2 && words.every(isTelling);
  const data = {
    place: PLACES[kinds.at(-1) ?? "variable"],
    places: form.on.map((kind) => PLACES[kind]).join(", or on "),
  };
  return isMeant ? { kind: "misplacedTag", data } : undefined;
}

/** A tag that Tenure does not know is its business only if it would make full sense under the known name. */
function misspelt(references: References, host: Host, tag: Tag): Fault | undefined {
  const meant = tagMeantBy(tag.name);
  const form = FORMS.get(meant ?? "");
  if (!form || !standsOn(form, host)) return undefined;
  const words = wordsOf(tag).filter((word) => !form.words?.includes(word));
  const { subjects, fits, fault } = references.read(tag, form);
  const isBare = tag.text === "" && (form.takes === "nothing" || form.mayBeBare);
  // `@owner` and `@insert` are words of their own.
  const isMeant = isBare
    ? !form.isCommon && !/^(?:owner|insert)$/i.test(tag.name)
    : fits && !fault && subjects.length === words.length;
  return isMeant ? { kind: "misspeltTag", data: { meant: code(`@${meant}`) } } : undefined;
}

function contradictions(claims: readonly Claim[]): Problem[] {
  const named = (name: string): Claim[] => claims.filter(({ tag }) => tag.name === name);
  const between = (
    pairs: readonly (readonly [string, string])[],
    clash: (a: Claim, b: Claim) => boolean,
  ): Problem[] =>
    pairs.flatMap(([first, second]) =>
      named(first).flatMap((a) =>
        named(second)
          .filter((b) => clash(a, b))
          .map((b) => ({
            kind: "contradictoryTags",
            tag: a.tag,
            data: { other: shown(b.tag) },
            related: [{ span: tagSpan(b.tag), label: "contradicted here" }],
          })),
      ),
    );
  return [
    ...between(RIVALS, (a, b) => a.subjects.some((subject) => b.subjects.includes(subject))),
    ...between(OPPOSITES, () => true),
  ];
}

/** A tag as a message shows it, without its comment. */
export function shown(tag: Tag): string {
  return code([`@${tag.name}`, ...wordsOf(tag)].join(" "));
}
