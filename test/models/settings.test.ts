import Ajv from "ajv";
import fc from "fast-check";
import { format, resolveConfig } from "prettier";
import { describe, expect, it } from "vitest";
import { builtInModels } from "../../src/specs/models/index.js";
import { modelsFromSettings } from "../../src/specs/settings/read.js";
import { formProblems } from "../../src/specs/settings/check-form.js";
import { definitions, settingsSchema } from "../../src/specs/settings/schema.js";

const published = {
  $schema: "http://json-schema.org/draft-07/schema#",
  title: "settings.tenure",
  ...settingsSchema,
  definitions,
};

const withModel = (model) => ({ models: [{ name: "mine", ...model }] });
const withType = (type) => withModel({ types: { Lease: type } });
const withFunction = (member) => withModel({ types: { Lease: {} }, functions: { f: member } });

function errorOf(settings) {
  try {
    modelsFromSettings(settings);
  } catch (error) {
    expect(error.name).toBe("SettingsError");
    return error.message;
  }
}

describe("valid settings", () => {
  it.each([undefined, {}, { models: [] }, { models: undefined }])("%j has no models", (settings) => {
    expect(modelsFromSettings(settings)).toEqual([]);
  });

  it("take every built-in model", () => {
    expect(modelsFromSettings({ models: builtInModels })).toBe(builtInModels);
  });

  it("give the same array each time", () => {
    const settings = withType({ resource: ["end"] });
    expect(modelsFromSettings(settings)).toBe(modelsFromSettings(settings));
    expect(modelsFromSettings({})).toBe(modelsFromSettings(undefined));
  });

  it.each(["this", "last", "0", "12", "$el", "größe", "this.#mutex", "1.transfer.*", "options.0.a_b"])(
    "take the subject %s",
    (subject) => expect(errorOf(withFunction({ uses: [subject] }))).toBeUndefined(),
  );
});

describe("an error names the entry", () => {
  const F = "`settings.tenure.models[0].functions.f";
  const T = "`settings.tenure.models[0].types.Lease";
  it.each([
    [null, "`settings.tenure` is null, but must be an object."],
    [[{ name: "a" }], "`settings.tenure` is an array, but must be an object."],
    [Promise.resolve({}), "`settings.tenure` is a Promise, but must be an object."],
    [{ model: [] }, '`settings.tenure` has the unknown key "model". Did you mean "models"?'],
    [{ types: {} }, '`settings.tenure` has the unknown key "types". It belongs in an entry of `models`.'],
    [{ rules: {} }, '`settings.tenure` has the unknown key "rules". The keys are "$schema" or "models".'],
    [{ models: {} }, "`settings.tenure.models` is an object, but must be an array."],
    [{ models: [{ name: "a" }, {}] }, '`settings.tenure.models[1]` needs the key "name".'],
    [{ models: [undefined] }, "`settings.tenure.models[0]` is undefined, but must be an object."],
    [withModel({ from: [] }), "`settings.tenure.models[0].from` is empty. Fill it, or leave it out."],
    [withType(undefined), `${T}\` is undefined, but must be an object.`],
    [withType({ resources: [] }), `${T}\` has the unknown key "resources". Did you mean "resource"?`],
    [
      withType({ consumes: [] }),
      `${T}\` has the unknown key "consumes". It belongs in an entry of \`members\` or \`functions\`.`,
    ],
    [
      withType({ leak: "ifReleased" }),
      `${T}.leak\` is "ifReleased", but must be "always", "if-released" or "never". Did you mean "if-released"?`,
    ],
    [
      withType({ members: { "*": { owned: 1n } } }),
      `${T}.members["*"].owned\` is 1, but must be a boolean or a string.`,
    ],
    [
      withFunction({ owned: true, as: "Laese" }),
      `${F}.as\` is "Laese", which is not in this model's \`types\`. Did you mean "Lease"?`,
    ],
    [
      withFunction({ owned: true, as: "toString" }),
      `${F}.as\` is "toString", which is not in this model's \`types\`. It may be "Lease".`,
    ],
    [withFunction({ as: "Lease" }), `${F}\` has "as", which needs "owned", "gives" or "enters" beside it.`],
    [withFunction({ acquires: {} }), `${F}.acquires\` needs the key "lock".`],
    [withFunction({ keeps: ["0"], consumes: ["0"] }), `${F}\` has "0" in both "consumes" and "keeps".`],
    [withFunction({ defers: ["0"], repeats: ["0"] }), `${F}\` has "0" in both "defers" and "repeats".`],
    [
      withFunction({ owned: true, borrowed: true }),
      `${F}\` has both "owned" and "borrowed", but a result can be only one of them.`,
    ],
  ])("%#", (settings, message) => expect(errorOf(settings)).toBe(message));

  it("each time that it is asked", () => {
    const settings = withType({ lock: true });
    expect([errorOf(settings), errorOf(settings)]).toEqual(Array(2).fill(expect.stringContaining("lock")));
  });

  it("lists several, and counts the rest", () => {
    const message = errorOf({ models: Array(8).fill({}) });
    expect(message).toMatch(/models\[0\].*models\[4\]` needs the key "name"\. And 3 more\.$/);
  });
});

describe("an error suggests", () => {
  it.each([
    [withModel({ from: "pg" }), ["pg"]],
    [withModel({ from: [".\\src\\lock.ts"] }), "./src/lock.ts"],
    [withModel({ types: { "vscode.Disposable": {} } }), "Disposable"],
    [withModel({ types: { "Pool<T>": {} } }), "Pool"],
    [withType({ resource: "close" }), ["close"]],
    [withType({ resource: ["close()"] }), "close"],
    [withType({ idempotent: "true" }), true],
    [withType({ lock: "Mutex" }), "mutex"],
    [withType({ members: { constructor: {} } }), "new"],
    [withType({ members: { "[Symbol.dispose]": {} } }), "[dispose]"],
    [withFunction({ comsumes: [] }), "consumes"],
    [withFunction({ aquires: {} }), "acquires"],
    [withFunction({ acquires: "this" }), { lock: "this" }],
    [withFunction({ releases: ["this"] }), "this"],
    [withFunction({ uses: [0] }), "0"],
    [withFunction({ uses: ["args[1]"] }), "1"],
    [withFunction({ uses: ["-1"] }), "last"],
    [withFunction({ uses: ["...items"] }), "items"],
    [withFunction({ uses: ["options?.transfer[]"] }), "options.transfer.*"],
    [withFunction({ borrowed: "this." }), "this"],
    [withFunction({ acquires: { lock: "0", tryIf: { '1["wait"]': false } } }), "1.wait"],
  ])("%j", (settings, meant) => {
    expect(errorOf(settings).split(" Did you mean ")[1]).toBe(`${JSON.stringify(meant)}?`);
  });

  it.each(["", "a b", "*", "1st", "a,b"])("nothing for the subject %j", (subject) => {
    expect(errorOf(withFunction({ uses: [subject] }))).toMatch(
      /uses\[0\]` is .* must be a subject: .*dots\.$/,
    );
  });
});

describe("the published schema", () => {
  it("is up to date", async () => {
    const filepath = "docs/settings.schema.json";
    const text = await format(JSON.stringify(published), { ...(await resolveConfig(filepath)), filepath });
    await expect(text).toMatchFileSnapshot(`../../${filepath}`);
  });

  it("agrees with the plugin's own check on damaged models", () => {
    const accepts = new Ajv({ extendRefs: true }).compile(published);
    const keys = Object.values(definitions).flatMap((schema) => Object.keys(schema.properties ?? {}));
    const junk = fc.oneof(fc.jsonValue({ maxDepth: 1 }), fc.constantFrom("this", ["0"], "never", true, {}));
    const places = (value) =>
      Object(value) === value ? [value, ...Object.values(value).flatMap(places)] : [];
    const verdicts = new Set();
    const property = fc.property(
      fc.constantFrom(...builtInModels),
      fc.nat(),
      fc.oneof(fc.nat(), fc.constantFrom(...keys, "a.b", "toString")),
      junk,
      (model, where, key, value) => {
        const settings = JSON.parse(JSON.stringify({ models: [model] }));
        const all = places(settings);
        const place = all[where % all.length];
        const own = Object.keys(place);
        if (Array.isArray(place)) place.push(value);
        else place[typeof key === "number" ? own[key % own.length] : key] = value;
        const valid = [...formProblems(settings, settingsSchema, [])].length === 0;
        verdicts.add(valid);
        expect(valid).toBe(accepts(settings));
        if (!valid) expect(errorOf(settings)).toContain("`settings.tenure");
        else errorOf(settings);
      },
    );
    fc.assert(property, { seed: 5, numRuns: 1500 });
    expect(verdicts.size).toBe(2);
  });
});
