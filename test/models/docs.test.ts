import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { builtInModels } from "../../src/specs/models/index.js";
import { modelsFromSettings } from "../../src/specs/settings/read.js";
import { definitions } from "../../src/specs/settings/schema.js";
import { testSources } from "../support/fixtures.js";

const read = (name) => readFileSync(new URL(`../../docs/${name}.md`, import.meta.url), "utf8");
const page = read("models");
const blocks = (text, language) =>
  [...text.matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\`$`, "gm"))].map(([, code]) => code);

// Without its settings a recipe gets no report, as test/docs.test.ts shows, so the page cannot use `//~`.
const recipes = read("models/recipes").split(/^## /m).slice(1);

describe.each(recipes.map((text) => [text.split("\n")[0], text]))("%s", (_, text) => {
  const [code] = blocks(text, "ts");
  const name = /^\/\/ (.*)/.exec(code)[1];
  const settings = JSON.parse(blocks(text, "json")[0]);
  testSources({ [name]: code.replaceAll("// reported by ", "//~ ") }, { settings });
});

it("shows only valid settings", () => {
  const all = blocks(page, "json").map((code) => JSON.parse(code).tenure ?? JSON.parse(code));
  expect(all.flatMap(modelsFromSettings).map(({ name }) => name)).toEqual(["printer"]);
});

it("quotes a real error", () => {
  const settings = { models: [{ name: "printer", types: { Job: { resources: [] } } }] };
  expect(() => modelsFromSettings(settings)).toThrow(blocks(page, "text")[0].trim());
});

it("has a row for every key", () => {
  const keys = Object.values(definitions).flatMap(({ properties }) => Object.keys(properties ?? {}));
  const reference = read("models/reference");
  expect(keys.filter((key) => !reference.includes(`\n| \`${key}\` `))).toEqual([]);
});

it("the catalogue has an entry for each built-in model, and for no other", () => {
  const heads = [...read("models/catalogue").matchAll(/^- ((?:`[^`]+`(?:, )?)+):/gm)];
  const listed = heads.flatMap(([, names]) => names.replaceAll("`", "").split(", "));
  expect(listed.sort()).toEqual(builtInModels.map(({ name }) => name).sort());
});
