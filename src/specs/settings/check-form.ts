// Checks a value against the schema. A general validator would be a dependency, and could suggest nothing.
import { type Path, type Problem, showChoices } from "./problem.js";
import { definitions, type JsonType, type Schema } from "./schema.js";
import { didYouMean, nearMiss, respelled } from "./suggestions.js";

const TYPE_NAMES: Record<JsonType, string> = {
  object: "an object",
  array: "an array",
  string: "a string",
  boolean: "a boolean",
};

/** Where a key belongs, for one that is found at the wrong level. */
const HOMES: Record<string, string> = {
  member: "an entry of `members` or `functions`",
  type: "an entry of `types`",
  acquire: "`acquires`",
  model: "an entry of `models`",
};

export function* formProblems(value: unknown, given: Schema, path: Path): Generator<Problem> {
  const schema = resolve(given);
  const types = [schema.type ?? []].flat();
  if (schema.enum) {
    if (schema.enum.some((word) => word === value)) return;
    const near = typeof value === "string" ? nearMiss(value, schema.enum) : undefined;
    yield { path, text: `is ${show(value)}, but must be ${showChoices(schema.enum)}.${didYouMean(near)}` };
  } else if (!types.some((type) => type === typeOf(value))) {
    const wanted = types.map((type) => TYPE_NAMES[type]).join(" or ");
    yield { path, text: `is ${show(value)}, but must be ${wanted}.${didYouMean(recast(value, schema))}` };
  } else if (typeof value === "string") {
    const fault = patternFault(value, schema);
    if (fault) yield { path, text: `is ${show(value)}, but ${fault}` };
  } else if (Array.isArray(value)) {
    if (value.length < (schema.minItems ?? 0)) yield { path, text: "is empty. Fill it, or leave it out." };
    for (const [index, item] of value.entries())
      yield* formProblems(item, schema.items ?? {}, [...path, index]);
  } else if (typeof value === "object" && value !== null) {
    yield* objectProblems(value, schema, path);
  }
}

function* objectProblems(object: object, schema: Schema, path: Path): Generator<Problem> {
  // A config in JavaScript may well say `from: undefined`.
  const entries = new Map<string, unknown>(Object.entries(object));
  const known = new Map(Object.entries(schema.properties ?? {}));
  for (const [key, value] of entries) {
    const rule = known.get(key) ?? schema.additionalProperties;
    const fault = schema.propertyNames && patternFault(key, resolve(schema.propertyNames));
    if (fault) yield { path, text: `has the key ${show(key)}, but each key ${fault}` };
    else if (!rule)
      yield { path, text: `has the unknown key ${show(key)}.${keyAdvice(key, [...known.keys()])}` };
    else if (value !== undefined || !known.has(key)) yield* formProblems(value, rule, [...path, key]);
  }
  const lacks = (key: string): boolean => entries.get(key) === undefined;
  for (const key of schema.required?.filter(lacks) ?? []) yield { path, text: `needs the key ${show(key)}.` };
  for (const [key, needed] of Object.entries(schema.dependencies ?? {})) {
    if (lacks(key)) continue;
    for (const other of needed.filter(lacks)) {
      yield { path, text: `has ${show(key)}, which means nothing without ${show(other)}.` };
    }
  }
}

function resolve(schema: Schema): Schema {
  return definitions[schema.$ref?.replace("#/definitions/", "") ?? ""] ?? schema;
}

function typeOf(value: unknown): string {
  if (value === null) return "null";
  if (Array.isArray(value)) return "array";
  // A Map, or the promise of an `import()` that was not awaited, would pass for an empty object.
  const tag = typeof value === "object" ? Object.prototype.toString.call(value).slice(8, -1) : undefined;
  return tag === undefined || tag === "Object" || tag === "Module" ? typeof value : tag;
}

function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (Object(value) !== value) return String(value);
  const type = typeOf(value);
  return `${/^[aeio]/i.test(type) ? "an" : "a"} ${type}`;
}

function patternFault(text: string, schema: Schema): string | undefined {
  const form = new RegExp(schema.pattern ?? "");
  return form.test(text) ? undefined : `must be ${schema.description}.${didYouMean(respelled(text, form))}`;
}

function keyAdvice(key: string, known: readonly string[]): string {
  const home = Object.entries(HOMES).find(([name]) =>
    Object.hasOwn(definitions[name]?.properties ?? {}, key),
  );
  if (home) return ` It belongs in ${home[1]}.`;
  return didYouMean(nearMiss(key, known)) || ` The keys are ${showChoices(known)}.`;
}

/** The same thing in the type that the schema wants, if that is valid. */
function recast(value: unknown, schema: Schema): unknown {
  const item: unknown = Array.isArray(value) && value.length === 1 ? value[0] : value;
  if (typeof item !== "string" && typeof item !== "number") return undefined;
  const text = String(item);
  const guesses = [
    ...(text === "true" || text === "false" ? [text === "true"] : []),
    text,
    [text],
    { lock: text },
  ];
  // Only a schema with `required` tells a good guess at an object from a bad one.
  const fits = (guess: unknown): boolean =>
    [schema.type].flat().some((type) => type === typeOf(guess)) &&
    (typeOf(guess) !== "object" || schema.required !== undefined) &&
    formProblems(guess, schema, []).next().done === true;
  return guesses.find(fits);
}
