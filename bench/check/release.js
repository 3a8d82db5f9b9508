// The peak memory of the first release, which drove ESLint. It does not change, so it is measured once and kept.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { buildSync } from "esbuild";
import { ROOT } from "./install.js";
import { measured } from "./usage.js";

const COMMIT = "84bed70";
/** Inside this repository, where it finds ESLint and TypeScript 6. */
const FOLDER = path.join(ROOT, `.cache/release-${COMMIT}`);
const MAIN = path.join(FOLDER, "dist/cli/main.js");
const RECORD = path.join(FOLDER, "memory.json");

/** In MB. */
export async function memoryOfRelease({ name, tsconfig }) {
  const read = () => (existsSync(RECORD) ? JSON.parse(readFileSync(RECORD, "utf8")) : {});
  const key = `${tsconfig} ${statSync(tsconfig).mtimeMs} ${process.version}`;
  if (key in read()) return read()[key];
  if (!existsSync(MAIN)) build();
  const { stdout, stderr, memory } = await measured(path.dirname(tsconfig), [MAIN, "check", "-p", tsconfig]);
  if (!/^Checked \d/m.test(stdout)) throw new Error(`The release failed on ${name}:\n${stderr}`);
  writeFileSync(RECORD, JSON.stringify({ ...read(), [key]: memory }));
  return memory;
}

/** Bundles it as its own build did. */
function build() {
  mkdirSync(FOLDER, { recursive: true });
  const parts = ["package.json", "tsconfig.json", "tsconfig.build.json", "cli", "rules", "runtime", "src"];
  const input = execFileSync("git", ["archive", COMMIT, ...parts], { cwd: ROOT, maxBuffer: Infinity });
  execFileSync("tar", ["-x"], { cwd: FOLDER, input });
  buildSync({
    absWorkingDir: FOLDER,
    entryPoints: ["rules/index.ts", "cli/main.ts"],
    outdir: "dist",
    chunkNames: "chunks/[name]-[hash]",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    packages: "external",
    alias: { typescript: "./src/compiler/load.ts" },
  });
}
