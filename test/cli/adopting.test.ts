// The page is played from top to bottom: a block with a title is written to that file, and each command of a
// `console` block must print what follows it.
import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { run } from "../../cli/run.js";
import { temporaryProject, writeFiles } from "../support/temporary-project.js";

const page = readFileSync("docs/adopting.md", "utf8");
const typeRoots = [path.resolve("node_modules/@types")];
const compilerOptions = { strict: true, module: "preserve", lib: ["es2022"], types: ["node"], typeRoots };

/** Both streams together, as on a terminal. */
async function outputOf(cwd, args) {
  let output = "";
  const stream = { write: (text) => (output += text) };
  await run(args, { cwd, env: {}, stdout: stream, stderr: stream });
  return output;
}

it("the page on adopting Tenure shows what the command prints", async () => {
  const cwd = temporaryProject({ "tsconfig.json": { compilerOptions } });
  const commands = [];
  for (const [, language, title, text] of page.matchAll(/^```(\w+)(?: title="(.+)")?\n([^]*?)^```$/gm)) {
    if (title) writeFiles(cwd, { [title]: text });
    if (language !== "console") continue;
    for (const [, command, shown] of text.matchAll(/^\$ npx tenure (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
      commands.push(command.split(" ")[0]);
      expect(await outputOf(cwd, command.split(" ")), command).toBe(shown);
    }
  }
  expect(new Set(commands)).toEqual(new Set(["check", "coverage", "explain"]));
});
