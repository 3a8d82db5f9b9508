// An access path, which is how one lock, or one piece of shared state, is told from another.
import ts from "typescript";
import { idOf } from "../../base/collections.js";
import { memo } from "../../base/memo.js";
import { Place } from "../../ir/place.js";
import type { Frontend } from "../frontend.js";
import { isWrittenIn } from "../outline/occurrences.js";
import { spellingOf } from "../syntax/nodes.js";

/** A declaration, `this`, a constant, or a pattern. */
type Root = ts.Node | string;

/** A step is a property's name, or the place of the key that selects an element. */
export class SharedPlace extends Place<Root, string | SharedPlace> {}

export interface Path {
  /** Without a place, no other path is the same. */
  readonly place?: SharedPlace;
  readonly text: string;
  /** The declaration of the last variable or property on the path. */
  readonly declaration?: ts.Node;
  /** The constant key, or the pattern of keys, if the declaration is that of a table. */
  readonly entry?: string;
}

export const UNKNOWN: Path = { text: "…" };
/** Stands for what is filled into a key such as `user:${id}`. */
export const HOLE = "${…}";
const MAX_STEPS = 4;

export const placeAt = memo((_: Frontend, root: Root) => new SharedPlace(root, undefined, ""));

export function isSameInstance(a: Path, b: Path): boolean {
  return a.place !== undefined && a.place === b.place;
}

export function instanceKey({ place }: Path): number | undefined {
  return place && idOf(place);
}

/** Some other lock of the same class. */
export function anonymous<T extends Path>(path: T): T {
  return { ...path, place: undefined };
}

export function constantPath(project: Frontend, value: string | number): Path {
  const text = JSON.stringify(value);
  return { place: placeAt(project, text), text };
}

/** The string that a place is, or the pattern that it fills in. */
export function patternAt(place: SharedPlace | undefined): string | undefined {
  return typeof place?.root === "string" && place.root.startsWith('"') ? place.root : undefined;
}

export function startsAtThis({ place }: Path): boolean {
  return place?.root === "this";
}

/** The names of the properties on a path. */
export function propertiesOf({ place }: Path): string[] {
  return place?.keys.filter((key) => typeof key === "string") ?? [];
}

/** The keys that select elements on a path. */
export function selectorsOf({ place }: Path): SharedPlace[] {
  return place?.keys.filter((key) => typeof key !== "string") ?? [];
}

/** A path's steps, as `extend` takes them. */
export function stepsOfPath({ place }: Path): (string | Path)[] {
  return place?.keys.map((key) => (typeof key === "string" ? key : { place: key, text: spell(key) })) ?? [];
}

/** The path that goes on from `base` by properties and by the keys of elements, and ends at `declaration`. */
export function extend(base: Path, steps: readonly (string | Path)[], declaration?: ts.Node): Path {
  const last = steps.at(-1);
  if (last === undefined) return base;
  const texts = steps.map((step) => (typeof step === "string" ? `.${step}` : `[${step.text}]`));
  const entry = typeof last === "string" ? undefined : patternAt(last.place);
  if ((base.place?.depth ?? 0) + steps.length > MAX_STEPS)
    return { text: `…${texts.at(-1) ?? ""}`, declaration, entry };
  const place = steps.reduce((parent, step) => {
    const key = typeof step === "string" ? step : step.place;
    return key === undefined ? undefined : parent?.child(key);
  }, base.place);
  return { place, declaration, entry, text: base.text + texts.join("") };
}

/** A path from the same root, by other steps. */
export function withSteps(project: Frontend, path: Path, steps: readonly (string | Path)[]): Path {
  if (!path.place || selectorsOf(path).length === 0) return path;
  const { root } = path.place;
  return extend({ place: placeAt(project, root), text: nameOfRoot(root) }, steps, path.declaration);
}

/** An element of a collection. Its class is the collection's, or that of one entry if the key is a constant string. */
export function elementOf(collection: Path, key = UNKNOWN): Path {
  return extend(collection, [key], collection.declaration);
}

/** The variables that a path reads. */
export function variablesOf({ place }: Pick<Path, "place">): ts.Node[] {
  const own = typeof place?.root === "object" ? [place.root] : [];
  return own.concat(
    place?.keys.flatMap((key) => (typeof key === "string" ? [] : variablesOf({ place: key }))) ?? [],
  );
}

/** Whether code in a range may make the path lead somewhere else. */
export function isRedirectedIn(
  { place }: Pick<Path, "place">,
  file: ts.SourceFile,
  range: ts.ReadonlyTextRange,
): boolean {
  if (!place) return false;
  const isRedirected = (key: string | SharedPlace): boolean =>
    typeof key === "string"
      ? isWrittenIn(file, `.${key}`, range)
      : isRedirectedIn({ place: key }, file, range);
  return (
    (typeof place.root === "object" && isWrittenIn(file, nameOfRoot(place.root), range)) ||
    place.keys.some(isRedirected)
  );
}

export function startsAtParameter(path: Path): boolean {
  return variablesOf(path).some(ts.isParameter);
}

function nameOfRoot(root: Root): string {
  return typeof root === "string" ? root : (spellingOf((root as ts.NamedDeclaration).name) ?? "");
}

function spell({ root, keys }: SharedPlace): string {
  if (typeof root === "string" && root !== "this") return root;
  return (
    nameOfRoot(root) + keys.map((key) => (typeof key === "string" ? `.${key}` : `[${spell(key)}]`)).join("")
  );
}
