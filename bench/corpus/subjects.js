// A subject is what gets measured: a package of the corpus, or any project with a tsconfig.
import fs from "node:fs";
import path from "node:path";
import { install } from "./install.js";
import { choosePackages } from "./packages.js";

/** The `{ name, tsconfig }` of each named package and each project. With neither, the whole corpus. */
export function chooseSubjects(names, projects = []) {
  const packages = names.length === 0 && projects.length > 0 ? [] : choosePackages(names);
  return [...packages.map(packageSubject), ...projects.map(projectSubject)];
}

function packageSubject(entry) {
  return { name: entry.name, tsconfig: path.join(install(entry), "tsconfig.json") };
}

/** It is named by the last two parts of its folder, since many folders are called `server` or `core`. */
function projectSubject(given) {
  const isFolder = fs.statSync(given, { throwIfNoEntry: false })?.isDirectory();
  const file = isFolder ? path.join(given, "tsconfig.json") : given;
  if (!fs.existsSync(file))
    throw new Error(`--project takes a tsconfig or its folder, and there is no ${file}.`);
  const tsconfig = fs.realpathSync(file);
  return { name: path.dirname(tsconfig).split(path.sep).slice(-2).join("/"), tsconfig };
}
