// Compiles the package into dist/, unless nothing has changed since the last build that succeeded.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { build } from "esbuild";
import { buildCommonJs } from "./common-js.js";

process.chdir(path.join(import.meta.dirname, ".."));
const STAMP = ".cache/build";
const PLUGIN_TYPES = "dist/rules/index.d.ts";

function filesUnder(folder) {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { recursive: true })
    .filter((name) => /\.[jt]s$/.test(name))
    .map((name) => path.join(folder, name))
    .sort();
}

function fingerprint(files) {
  const hash = createHash("sha256");
  for (const file of files) hash.update(file).update(readFileSync(file));
  return hash.digest("hex");
}

/** Gives tsc's exit status. Of what it writes for the plugin and the command, only the plugin's types are kept. */
function compile() {
  // tsc leaves the output of a deleted source behind, and it would be packed.
  for (const output of filesUnder("dist/runtime")) {
    if (!sources.includes(path.relative("dist", output).replace(/\.(?:d\.ts|js)$/, ".ts"))) rmSync(output);
  }
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  // Standard output stays free for the command that needed the build.
  const { status } = spawnSync(process.execPath, [tsc, "-p", "tsconfig.build.json"], {
    stdio: ["ignore", 2, 2],
  });
  const types = readFileSync(PLUGIN_TYPES);
  for (const folder of ["src", "rules", "cli", "chunks"])
    rmSync(`dist/${folder}`, { recursive: true, force: true });
  mkdirSync(path.dirname(PLUGIN_TYPES));
  writeFileSync(PLUGIN_TYPES, types);
  return status;
}

/** Node takes five times as long to load the analyser's many modules one by one, in every lint run. */
async function bundle() {
  const { metafile } = await build({
    entryPoints: ["rules/index.ts", "cli/main.ts"],
    outbase: ".",
    outdir: "dist",
    chunkNames: "chunks/[name]-[hash]",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    // What the command imports of the dev dependencies is bundled, so that the package needs none.
    external: ["eslint"],
    metafile: true,
    // That file says why.
    alias: { typescript: "./src/frontend/compiler/load.ts" },
  });
  writeFileSync("dist/bundled-licenses.txt", licensesOf(Object.keys(metafile.inputs)));
}

function licensesOf(inputs) {
  const folders = new Set(inputs.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  const notices = [...folders].sort().map((folder) => {
    const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    return `${name} ${version}\n\n${readFileSync(`${folder}/LICENSE`, "utf8").trim()}\n`;
  });
  return ["The `tenure` command contains code from these packages.\n", ...notices].join(
    `\n${"-".repeat(80)}\n`,
  );
}

const sources = ["runtime", "src", "rules", "cli"].flatMap(filesUnder);
const input = fingerprint([
  ...sources,
  "tsconfig.json",
  "tsconfig.build.json",
  "package.json",
  "scripts/build.js",
  "scripts/common-js.js",
]);
const stamp = () => `${input} ${fingerprint(filesUnder("dist"))}`;

if (!existsSync(STAMP) || readFileSync(STAMP, "utf8") !== stamp()) {
  const status = compile();
  await bundle();
  await buildCommonJs();
  if (status !== 0) process.exit(2);
  mkdirSync(path.dirname(STAMP), { recursive: true });
  writeFileSync(STAMP, stamp());
}
