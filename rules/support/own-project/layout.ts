// Which project a linted file belongs to, as the disk has it at one moment.
import { existsSync } from "node:fs";
import path from "node:path";
import ts from "typescript";
import { cached } from "../../../src/base/collections.js";
import { homeOf, isComponent } from "../components.js";
import { defaultOptions } from "../default-options.js";
import {
  filesUnder,
  foldersAbove,
  isGenerated,
  isJavaScript,
  isScript,
  isToolConfig,
  packageFolderOf,
  partOf,
} from "../source-files.js";

/** What one program is made from. */
export interface Plan {
  readonly key: string;
  readonly folder: string;
  readonly options: ts.CompilerOptions;
  readonly references: readonly ts.ProjectReference[] | undefined;
  /** Scripts and components. */
  readonly files: ReadonlySet<string>;
}

export class Layout {
  readonly #configs = new Map<string, Plan | undefined>();
  readonly #plans = new Map<string, Plan>();
  readonly #above = new Map<string, Plan[][]>();

  /** The projects that may hold a file, best first. The last one does. None, if nobody expects it to be checked. */
  *plansFor(file: string): Generator<Plan> {
    const families = this.#familiesAbove(file);
    const [nearest] = families[0] ?? [];
    const owner = this.#ownerOf(file);
    if (owner) yield this.#withComponents(owner);
    else if (isJavaScript(file) && (isToolConfig(file) || (nearest && !allowsJs(nearest.options)))) return;
    // The project's files may import it.
    else if (nearest && nearest.files.size > 0) yield this.#withComponents(nearest);

    const root = nearest?.folder ?? packageFolderOf(file);
    if (root !== undefined) yield this.#withLooseFiles(nearest, root, partOf(root, file));
    // It is hidden, or has not been saved yet.
    const base = owner ?? nearest;
    yield extended(base && this.#withComponents(base), file, path.dirname(file), [file]);
  }

  #ownerOf(file: string): Plan | undefined {
    const families = this.#familiesAbove(file);
    if (isComponent(file)) return homeOf(file, families[0] ?? []);
    // A file that a referenced project lists too belongs to that one.
    const owns = (config: Plan): boolean =>
      this.#family(config).every((other) => other.files.has(file) === (other === config));
    return families.flat().find(owns);
  }

  #withComponents(config: Plan): Plan {
    return cached(this.#plans, config.key, () => {
      const matches = (file: string): boolean => isComponent(file) && this.#ownerOf(file) === config;
      return { ...config, files: new Set([...config.files, ...filesUnder(config.folder, { matches })]) };
    });
  }

  /** Files that no config lists share a program with their neighbours, whichever of them are linted. */
  #withLooseFiles(nearest: Plan | undefined, root: string, part: string): Plan {
    return cached(this.#plans, part, () => {
      const matches = (file: string): boolean =>
        (isScript(file) || isComponent(file)) &&
        !(isJavaScript(file) && nearest && !allowsJs(nearest.options)) &&
        !isGenerated(root, file) &&
        this.#familiesAbove(file)[0]?.[0] === nearest &&
        !this.#ownerOf(file);
      return extended(nearest, part, part, filesUnder(part, { matches, recursive: part !== root }));
    });
  }

  /** Each config above a file, nearest first, with those that it refers to. */
  #familiesAbove(file: string): Plan[][] {
    return cached(this.#above, path.dirname(file), () =>
      [...foldersAbove(path.dirname(file))].flatMap((folder) => {
        const name = ["tsconfig.json", "jsconfig.json"]
          .map((each) => path.join(folder, each))
          .find(existsSync);
        const config = name === undefined ? undefined : this.#read(name);
        return config ? [this.#family(config)] : [];
      }),
    );
  }

  #family(config: Plan): Plan[] {
    const all = new Set([config]);
    for (const { references = [] } of all) {
      const named = references.map((each) => this.#read(path.resolve(ts.resolveProjectReferencePath(each))));
      for (const referenced of named) if (referenced) all.add(referenced);
    }
    return [...all];
  }

  /** A config's own errors are for the compiler to report. */
  #read(key: string): Plan | undefined {
    return cached(this.#configs, key, () => {
      const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic(): void {} };
      const parsed = ts.getParsedCommandLineOfConfigFile(key, undefined, host);
      if (!parsed) return undefined;
      const files = new Set(parsed.fileNames.map((name) => path.resolve(name)));
      return {
        key,
        folder: path.dirname(key),
        options: parsed.options,
        references: parsed.projectReferences,
        files,
      };
    });
  }
}

export function allowsJs({ allowJs, checkJs }: ts.CompilerOptions): boolean {
  return allowJs ?? checkJs ?? false;
}

function extended(base: Plan | undefined, key: string, folder: string, files: readonly string[]): Plan {
  const bare = { folder, options: { ...defaultOptions(), allowJs: true }, references: undefined };
  return { ...(base ?? bare), key, files: new Set([...(base?.files ?? []), ...files]) };
}
