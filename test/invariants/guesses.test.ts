// docs/guesses.md is made of the table of guesses. `npm test -- test/invariants --update` writes it.
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { GUESSES } from "../../src/specs/guesses/index.js";

const shown = (names) =>
  Array.isArray(names) ? names.map((name) => `\`${name}\``).join(", ") : `\`${String(names)}\``;

test("the manual lists every guess", async () => {
  const entries = Object.entries(GUESSES).map(
    ([id, { when, then, names }]) =>
      `- **${id}.** ${when}. ${then}${names ? `\n  Names: ${shown(names)}.` : ""}`,
  );
  const page = `# Guesses

Tenure reads a body where there is one, and a [tag](tags.md) or a [model](models.md) outranks any guess. These are the
assumptions that it makes otherwise. This page is generated from \`src/specs/guesses/\`.

${entries.join("\n")}
`;
  await expect(page).toMatchFileSnapshot("../../docs/guesses.md");
});

test("every guess is made somewhere", () => {
  const root = new URL("../../src/", import.meta.url);
  const files = readdirSync(root, { recursive: true, encoding: "utf8" }).filter(
    (name) => name.endsWith(".ts") && !name.includes("guesses"),
  );
  const code = files.map((name) => readFileSync(new URL(name, root), "utf8")).join();
  expect(Object.keys(GUESSES).filter((id) => !code.includes(`"${id}"`))).toEqual([]);
});
