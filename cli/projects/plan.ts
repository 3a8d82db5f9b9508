// Sorts the files that the user asked for into projects, each of which becomes one TypeScript program.
import { existsSync, realpathSync, statSync } from "node:fs";
import path from "node:path";
import { homeOf, isComponent } from "../../rules/support/components.js";
import { filesUnder, isGenerated, packageFolderOf, partOf } from "../../rules/support/source-files.js";
import type { Arguments } from "../arguments.js";
import { Failure } from "../failure.js";
import type { Host } from "../terminal.js";
import { Configs, type Config } from "./configs.js";
import { isSource, sourcesUnder } from "./source-files.js";

export interface Project {
  readonly folder: string;
  readonly config: Config | undefined;
  /** The program's root files beyond those of the config. */
  readonly extraRoots: Set<string>;
  /** The Vue and Svelte files whose scripts are root files too. */
  readonly components: Set<string>;
  /** The files to check. */
  readonly files: Set<string>;
  /** Files that no project has among its `files`. They are checked if the listed files import them. */
  readonly unlisted: Set<string>;
}

export function planProjects(args: Pick<Arguments, "paths" | "project">, host: Host): Project[] {
  const planner = new Planner(host);
  const named = args.paths.filter((name) => name.endsWith(".json") && !isFolder(locate(host, name)));
  const paths = args.paths.filter((name) => !named.includes(name));
  for (const name of args.project === undefined ? named : [args.project, ...named]) planner.useConfig(name);
  if (paths.length === 0 && planner.addChosenConfigs()) return planner.projects();
  for (const name of paths.length > 0 ? paths : ["."]) planner.addPath(name);
  return planner.projects();
}

class Planner {
  readonly #host: Host;
  readonly #configs: Configs;
  /** The configs that the user named, with their references. They replace the search for the nearest one. */
  readonly #chosen: Config[] = [];
  readonly #projects = new Map<string, Project>();

  constructor(host: Host) {
    this.#host = host;
    this.#configs = new Configs(host);
  }

  projects(): Project[] {
    const projects = [...this.#projects.values()];
    const listed = new Set(projects.flatMap(({ files }) => [...files]));
    for (const { unlisted } of projects) {
      for (const file of unlisted) if (listed.has(file)) unlisted.delete(file);
    }
    return projects;
  }

  useConfig(name: string): void {
    const file = locate(this.#host, name);
    const config = this.#configs.read(isFolder(file) ? path.join(file, "tsconfig.json") : file);
    if (!config) throw new Failure(`Cannot use ${name} as a tsconfig.`);
    const all = this.#configs.withReferences(config);
    if (all.every(({ files }) => files.size === 0)) throw new Failure(`${name} includes no files.`);
    this.#chosen.push(...all);
  }

  addChosenConfigs(): boolean {
    for (const config of this.#chosen) {
      for (const file of config.files) if (isSource(file)) this.#addListed(file);
      for (const file of sourcesUnder(path.dirname(config.path))) {
        if (!isComponent(file)) this.#project(config).unlisted.add(file);
        else this.#addListed(file);
      }
    }
    return this.#chosen.length > 0;
  }

  addPath(name: string): void {
    const target = locate(this.#host, name);
    if (isFolder(target)) return this.#addFolder(name, target);
    if (!isSource(target))
      throw new Failure(`${name} is not a TypeScript or JavaScript file, nor a Vue or Svelte one.`);
    if (!this.#addListed(target)) this.#addLoose(target);
  }

  #addFolder(name: string, folder: string): void {
    const sources = sourcesUnder(folder);
    const unlisted = sources.filter((file) => !this.#addListed(file));
    const written = unlisted.filter((file) => !isGenerated(folder, file));
    const anyListed = unlisted.length < sources.length;
    if (!anyListed && written.length === 0) {
      throw new Failure(
        `There are no TypeScript or JavaScript source files in ${name === "." ? folder : name}.`,
      );
    }
    for (const file of written) {
      const [nearest] = this.#candidates(file);
      // A folder of which the config lists nothing was named on purpose. Elsewhere the config's choice holds.
      if (!nearest || !anyListed) this.#addLoose(file);
      else this.#unlist(file, nearest);
    }
  }

  #unlist(file: string, nearest: Config): void {
    const importers = this.#configs.withReferences(nearest).filter(({ files }) => files.size > 0);
    const around = importers.filter((config) => file.startsWith(path.dirname(config.path) + path.sep));
    for (const config of around.length > 0 ? around : [nearest]) this.#project(config).unlisted.add(file);
  }

  #addListed(file: string): boolean {
    const config = this.#ownerOf(file);
    if (!config) return false;
    const project = this.#project(config);
    // A component that is hidden, or outside the config's folder, is as a file that the config does not list.
    if (isComponent(file) && !project.components.has(file)) return false;
    project.files.add(file);
    return true;
  }

  #ownerOf(file: string): Config | undefined {
    for (const candidate of this.#candidates(file)) {
      const family = this.#configs.withReferences(candidate);
      if (isComponent(file)) return homeOf(file, this.#chosen.length > 0 ? this.#chosen : family);
      const config = family.find((each) => this.#owns(each, file));
      if (config) return config;
    }
    return undefined;
  }

  /** A file that a referenced project lists too belongs to that one. */
  #owns(config: Config, file: string): boolean {
    if (!config.files.has(file)) return false;
    return this.#configs.withReferences(config).every((other) => other === config || !other.files.has(file));
  }

  /** A file that no config lists joins the nearest config's program, or else one for its part of its package. */
  #addLoose(file: string): void {
    const [nearest] = this.#candidates(file);
    const project = nearest ? this.#project(nearest, "with loose files") : this.#projectWithoutConfig(file);
    project.files.add(file);
    addRoot(project, file);
  }

  /** Holds the file's neighbours too, so that its reports are the same whether or not they are checked with it. */
  #projectWithoutConfig(file: string): Project {
    const root = packageFolderOf(file);
    if (root === undefined) return this.#intern("", path.dirname(file), undefined);
    const folder = partOf(root, file);
    const project = this.#intern(folder, folder, undefined);
    if (project.files.size === 0) {
      for (const source of sourcesUnder(folder, folder !== root)) {
        if (!isGenerated(folder, source) && this.#candidates(source).next().done) addRoot(project, source);
      }
    }
    return project;
  }

  #candidates(file: string): IterableIterator<Config> {
    return this.#chosen.length > 0 ? this.#chosen.values() : this.#configs.above(file);
  }

  #project(config: Config, variant = ""): Project {
    return this.#intern(`${config.path} ${variant}`, path.dirname(config.path), config);
  }

  #intern(key: string, folder: string, config: Config | undefined): Project {
    const project = this.#projects.get(key) ?? {
      folder,
      config,
      extraRoots: new Set(),
      components: new Set(config ? this.#componentsOf(config) : []),
      files: new Set(),
      unlisted: new Set(),
    };
    this.#projects.set(key, project);
    return project;
  }

  /** All of them are in the program, whichever files were asked for. */
  #componentsOf(config: Config): string[] {
    const matches = (file: string): boolean => isComponent(file) && this.#ownerOf(file) === config;
    return filesUnder(path.dirname(config.path), { matches });
  }
}

function addRoot({ components, extraRoots }: Project, file: string): void {
  (isComponent(file) ? components : extraRoots).add(file);
}

/** TypeScript resolves imports to real paths, so a linked folder must be known by its real path too. */
function locate({ cwd }: Host, name: string): string {
  const file = path.resolve(cwd, name);
  if (!existsSync(file)) throw new Failure(`There is no file or folder ${name}.`);
  return isFolder(file)
    ? realpathSync(file)
    : path.join(realpathSync(path.dirname(file)), path.basename(file));
}

function isFolder(file: string): boolean {
  return statSync(file).isDirectory();
}
