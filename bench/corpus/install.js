// Lays a package out in .corpus/ as a project of its own: src/, a tsconfig, and its dependencies.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { RESOLVED_ON } from "./packages.js";
import { isTest } from "./test-files.js";

const NODE_TYPES = "@types/node@22.20.8";
const NPM_FLAGS = [
  "--ignore-scripts",
  "--legacy-peer-deps",
  "--omit=optional",
  "--no-audit",
  "--no-fund",
  "--no-save",
];

export const CORPUS = fileURLToPath(new URL("../../.corpus", import.meta.url));

export function folderOf({ name }) {
  return path.join(CORPUS, name.replace("@", "").replace("/", "-"));
}

/** Installs the package unless that is done, and returns its real folder. No script of any package runs. */
export function install(entry) {
  const folder = folderOf(entry);
  const specs = [`${entry.name}@${entry.version}`, NODE_TYPES, ...(entry.types ?? [])];
  once(path.join(folder, ".downloaded"), [specs, RESOLVED_ON], () => download(specs, folder));
  once(path.join(folder, ".installed"), [entry, tsconfigOf(entry)], () => layOut(entry, folder));
  return fs.realpathSync(folder);
}

/** Does `work` unless the file `stamp` says that it was done for the same `inputs`. */
function once(stamp, inputs, work) {
  const wanted = JSON.stringify(inputs);
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, "utf8") === wanted) return;
  fs.rmSync(stamp, { force: true });
  work();
  write(stamp, wanted);
}

function download(specs, folder) {
  console.error(`Installing ${specs[0]}`);
  fs.rmSync(path.join(folder, ".installed"), { force: true });
  write(path.join(folder, "package.json"), "{}");
  const npm = spawnSync(
    "npm",
    ["install", "--prefix", ".", `--before=${RESOLVED_ON}`, ...NPM_FLAGS, ...specs],
    {
      cwd: folder,
      encoding: "utf8",
      shell: process.platform === "win32",
    },
  );
  if (npm.status !== 0) throw new Error(`npm could not install ${specs[0]}:\n${npm.error ?? npm.stderr}`);
}

/** Outside node_modules/, because ESLint and TypeScript treat what is in there as somebody else's code. */
function layOut(entry, folder) {
  const shipped = path.join(folder, "node_modules", entry.name);
  for (const name of fs
    .readdirSync(folder)
    .filter((each) => !["node_modules", ".downloaded"].includes(each))) {
    fs.rmSync(path.join(folder, name), { recursive: true });
  }
  if (entry.sourceMaps) unpackSourceMaps(shipped, entry.sourceMaps, folder);
  else copySource(path.join(shipped, entry.copy ?? "src"), path.join(folder, "src"), entry.tests);
  for (const [name, from] of Object.entries(entry.beside ?? {})) {
    fs.cpSync(path.join(shipped, from), path.join(folder, name), { recursive: true });
  }
  for (const [name, from] of Object.entries(entry.typeOnly ?? {})) {
    const file = path.join(folder, name);
    const specifier = path.relative(path.dirname(file), path.join(shipped, from));
    write(file, `export type * from ${JSON.stringify(specifier)};\n`);
  }
  fs.copyFileSync(path.join(shipped, "package.json"), path.join(folder, "package.json"));
  write(path.join(folder, "tsconfig.json"), JSON.stringify(tsconfigOf(entry), null, 2));
}

function copySource(from, to, withTests) {
  const filter = (name) =>
    (withTests || !isTest(path.relative(from, name))) && !name.endsWith(".map") && !describesScript(name);
  fs.cpSync(from, to, { recursive: true, filter });
}

/** TypeScript would read such a declaration file in place of the script that is to be linted. */
function describesScript(name) {
  return name.endsWith(".d.ts") && fs.existsSync(name.replace(/d\.ts$/, "js"));
}

function unpackSourceMaps(shipped, built, folder) {
  for (const name of fs.readdirSync(path.join(shipped, built), { recursive: true })) {
    if (!name.endsWith(".js.map")) continue;
    const mapFile = path.join(shipped, built, name);
    const { sources, sourcesContent = [] } = JSON.parse(fs.readFileSync(mapFile, "utf8"));
    sources.forEach((source, index) => {
      // A package that is published from its build folder has its source one level up.
      const relative = path
        .relative(shipped, path.resolve(path.dirname(mapFile), source))
        .replace(/^\.\.[\\/]/, "");
      if (relative.startsWith(`src${path.sep}`) && sourcesContent[index]) {
        write(path.join(folder, relative), sourcesContent[index]);
      }
    });
  }
}

function tsconfigOf({ lint = ["src"], exclude, compilerOptions }) {
  return {
    compilerOptions: {
      target: "esnext",
      module: "preserve",
      moduleResolution: "bundler",
      lib: ["esnext", "dom", "dom.iterable", "dom.asynciterable"],
      types: ["node"],
      jsx: "react-jsx",
      strict: true,
      allowJs: true,
      checkJs: true,
      allowImportingTsExtensions: true,
      skipLibCheck: true,
      noEmit: true,
      ...compilerOptions,
    },
    include: [...lint, "src/**/*.d.ts"],
    exclude,
  };
}

function write(file, text) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text);
}
