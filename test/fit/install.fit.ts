import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, inject, it } from "vitest";
import { writeFiles } from "../support/temporary-project.js";
import { attempt, INSTALL, succeed } from "./shell.js";

const tarball = inject("tarball");

async function application(name, ...packages) {
  const cwd = writeFiles(`${inject("folder")}/${name}`, { "package.json": { type: "module" }, "a.ts": "" });
  await succeed(cwd, "npm", ...INSTALL, ...packages);
  return cwd;
}

const check = (cwd) => attempt(cwd, "node_modules/.bin/tenure", "check");
const evaluate = (cwd, script) => attempt(cwd, process.execPath, "--input-type=module", "--eval", script);
const installed = (cwd) => readdirSync(`${cwd}/node_modules`).filter((name) => !name.startsWith("."));
const USE_RUNTIME = `import { Owned } from "tenure"; Owned.of("freed", console.log).release();`;

it("is clean for publint and attw", async () => {
  expect(await succeed(".", "npx", "publint", "--strict", tarball)).toContain("All good");
  const table = await succeed(".", "npx", "attw", "--no-color", "--format", "ascii", tarball);
  // The profile in .attw.json accepts that the package is ESM only. Each of the nine exports must resolve.
  expect(table.match(/^(?:node16 \(from ESM\)|bundler): 🟢/gm)).toHaveLength(18);
});

it("installs nothing else for the runtime, and names the peers that the rest needs", async () => {
  const cwd = await application("runtime-only", tarball);
  expect(installed(cwd)).toEqual(["tenure"]);
  expect(await evaluate(cwd, USE_RUNTIME)).toEqual({ status: 0, stdout: "freed\n", stderr: "" });
  expect((await evaluate(cwd, `import "tenure/eslint";`)).stderr).toContain("not installed: typescript.");
  expect(await check(cwd)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("not installed: typescript."),
  });
});

it("runs the command with `typescript` alone", async () => {
  const cwd = await application("no-eslint", tarball, "typescript@6.0.3");
  expect(installed(cwd)).toEqual(["tenure", "typescript"]);
  expect(await check(cwd)).toMatchObject({ status: 0, stdout: "Checked 1 file: no problems.\n" });
  expect(readFileSync(`${cwd}/node_modules/tenure/dist/bundled-licenses.txt`, "utf8")).toContain(
    "plugin-kit",
  );
});

it("checks a new project on the newest TypeScript, and tells the plugin's users what to alias", async () => {
  const cwd = await application("newest", tarball, "typescript", "@types/node");
  writeFiles(cwd, {
    "a.ts": `import { open } from "node:fs/promises";\nexport const f = async () => void (await open("a"));\n`,
  });
  const { version } = JSON.parse(readFileSync(`${cwd}/node_modules/typescript/package.json`, "utf8"));
  expect(Number.parseInt(version, 10)).toBeGreaterThanOrEqual(7);
  expect(await attempt(cwd, "npx", "--no", "tenure", "check")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("error[tenure/no-leak]"),
  });
  await succeed(cwd, "npm", ...INSTALL, "eslint");
  writeFiles(cwd, {
    "b.js": "",
    "eslint.config.js": `import tenure from "tenure/eslint";\nexport default [tenure.configs.recommended];`,
  });
  const { stdout } = await attempt(cwd, "node_modules/.bin/eslint", "b.js");
  expect(stdout).toContain("typescript@npm:@typescript/typescript6");
});

it("installs from a git URL", async () => {
  // A repository of the work tree, so that uncommitted changes are tested too.
  const repository = `${inject("folder")}/repository`;
  const files = await succeed(".", "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of files.split("\0").filter(existsSync)) cpSync(file, `${repository}/${file}`);
  const git = (...args) =>
    succeed(repository, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", ...args);
  await git("init");
  await git("add", ".");
  await git("commit", "--no-gpg-sign", "--message", "Test");

  const cwd = await application("from-git", `git+file://${repository}`);
  expect(installed(cwd)).toEqual(["tenure"]);
  expect((await evaluate(cwd, USE_RUNTIME)).stdout).toBe("freed\n");
  expect(await succeed(cwd, "node_modules/.bin/tenure", "--help")).toContain("Usage: tenure");
});

it("reaches the compiler only through its loader", () => {
  const modules = readdirSync("dist", { recursive: true, encoding: "utf8" }).filter((name) =>
    name.endsWith(".js"),
  );
  const importing = (pattern) => modules.filter((name) => pattern.test(readFileSync(`dist/${name}`, "utf8")));
  expect(importing(/require\w*\("typescript"\)/)).not.toEqual([]);
  expect(importing(/^import .* from "typescript";$/m)).toEqual([]);
});
