import path from "node:path";
import { run } from "../../cli/run.js";

/** Keeps a test's program small, and so quick. */
export const compilerOptions = { lib: ["es5"], types: [], module: "nodenext", strict: true };
export const asyncOptions = { ...compilerOptions, lib: ["es2015"], module: "preserve" };
export const UNSAFE = "/** @unsafe `address` must be mapped. */\nexport function peek(address) {}\n";
/** A module with one report, on line 3. */
export const BUGGY = `${UNSAFE}peek(1);\n`;

/** Runs the command in this process. */
export async function tenure(cwd, args, { isTTY = false, env = {} } = {}) {
  const output = { stdout: "", stderr: "" };
  const stream = (name) => ({ isTTY, write: (text) => (output[name] += text) });
  const status = await run(args, { cwd, env, stdout: stream("stdout"), stderr: stream("stderr") });
  return { status, ...output };
}

/** Runs `tenure check`, and lists the files that it checked and its reports, as `file:line`. */
export async function check(cwd, ...args) {
  const result = await tenure(cwd, ["check", "--format", "json", ...args]);
  const results = JSON.parse(result.stdout || "[]").map((each) => ({
    ...each,
    name: path.relative(cwd, each.filePath),
  }));
  const reports = results.flatMap(({ name, messages }) =>
    messages.filter(({ fatal }) => !fatal).map(({ line }) => `${name}:${line}`),
  );
  return { ...result, files: results.map(({ name }) => name), reports };
}
