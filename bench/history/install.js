// Lays versions of packages out in .corpus/history/. Only source and types are kept, and no script runs.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { SOURCE_FILE } from "../support/typed-lint.js";

const HISTORY = fileURLToPath(new URL("../../.corpus/history", import.meta.url));

/** Version ranges are resolved as on this day, so that every machine gets the same types. */
const RESOLVED_ON = "2026-12-21";

/** The folder or file of the tarball that is the program which the faulty file belongs to. */
function sourceOf({ file, source }) {
  return source ?? (file.includes("/") ? file.split("/")[0] : ".");
}

/** Installs one version of a bug's package unless that is done, and returns its folder and its source files. */
export function install(bug, version) {
  // The versions that need the same types lie beside one node_modules/.
  const types = bug.types ?? [];
  const shelf = once(path.join(HISTORY, digest(types, RESOLVED_ON)), (to) => installTypes(types, to));
  const name = `${bug.name.replace("/", "+")}@${version}-${digest(sourceOf(bug), bug.sourceMaps)}`;
  const folder = once(path.join(shelf, name), (to) => unpack(bug, version, to));
  return { folder, files: filesIn(folder).filter((file) => SOURCE_FILE.test(file)) };
}

/** Fills `folder` under another name first, so that a run that fails or is stopped leaves no half of it. */
function once(folder, fill) {
  if (!fs.existsSync(folder)) {
    fs.mkdirSync(path.dirname(folder), { recursive: true });
    const draft = fs.mkdtempSync(`${folder}.draft-`);
    try {
      fill(draft);
      if (!fs.existsSync(folder)) fs.renameSync(draft, folder);
    } finally {
      fs.rmSync(draft, { recursive: true, force: true });
    }
  }
  return fs.realpathSync(folder);
}

function installTypes(specs, folder) {
  if (specs.length === 0) return;
  console.error(`Installing ${specs.join(", ")}`);
  const flags = ["--ignore-scripts", "--legacy-peer-deps", "--omit=optional", "--no-audit", "--no-bin-links"];
  run("npm", ["install", "--prefix", ".", `--before=${RESOLVED_ON}`, ...flags, ...specs], folder);
  keepOnly(folder, (file) => /\.[cm]?ts$|package\.json$/.test(file));
}

function unpack(bug, version, folder) {
  const spec = `${bug.name}@${version}`;
  console.error(`Installing ${spec}`);
  const tarball = run("npm", ["pack", "--loglevel=error", "--ignore-scripts", spec], folder).trim();
  run("tar", ["-xzf", tarball, "--strip-components=1"], folder);
  if (bug.sourceMaps) unpackSourceMaps(folder);
  const within = path.join(folder, sourceOf(bug), path.sep);
  keepOnly(
    folder,
    (file) =>
      path.basename(file) === "package.json" ||
      (`${file}${path.sep}`.startsWith(within) && SOURCE_FILE.test(file) && !isLeftOut(file, folder)),
  );
}

/** Writes out each source that a map holds from `src/`, however far the build was from that folder. */
function unpackSourceMaps(folder) {
  for (const map of filesIn(folder).filter((file) => file.endsWith("js.map"))) {
    const { sources, sourcesContent = [] } = JSON.parse(fs.readFileSync(map, "utf8"));
    for (const [index, text] of sourcesContent.entries()) {
      const name = path.posix.normalize(sources[index]).replace(/^(\.\.\/)+/, "");
      if (!text || !name.startsWith("src/")) continue;
      fs.mkdirSync(path.join(folder, path.dirname(name)), { recursive: true });
      fs.writeFileSync(path.join(folder, name), text);
    }
  }
}

/** Tests are no part of the program, and TypeScript would read a script's declarations in place of its body. */
function isLeftOut(file, folder) {
  const script = file.replace(/\.d\.([cm]?)ts$/, ".$1js");
  return (
    /\.(test|spec)\.\w+$|(^|[\\/])_*tests?_*[\\/]/.test(path.relative(folder, file)) ||
    (script !== file && fs.existsSync(script))
  );
}

function keepOnly(folder, isWanted) {
  for (const file of filesIn(folder).filter((file) => !isWanted(file))) fs.rmSync(file);
  removeEmptyFolders(folder);
}

function removeEmptyFolders(parent) {
  for (const entry of fs.readdirSync(parent, { withFileTypes: true })) {
    if (!entry.isDirectory()) continue;
    const folder = path.join(parent, entry.name);
    removeEmptyFolders(folder);
    if (fs.readdirSync(folder).length === 0) fs.rmdirSync(folder);
  }
}

function filesIn(folder) {
  return fs
    .readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => path.join(entry.parentPath, entry.name))
    .sort();
}

function digest(...parts) {
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 8);
}

function run(program, args, cwd) {
  const result = spawnSync(program, args, { cwd, encoding: "utf8", shell: process.platform === "win32" });
  if (result.status !== 0) {
    throw new Error(`\`${program} ${args.join(" ")}\` failed:\n${result.error ?? result.stderr}`);
  }
  return result.stdout;
}
