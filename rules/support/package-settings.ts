// The `tenure` key of package.json, which configures the plugin and the command alike.
import { existsSync } from "node:fs";
import path from "node:path";
import { foldersAbove, readText } from "./source-files.js";

/** What ESLint would hold in `settings.tenure`, and the file that it comes from. */
export interface Settings {
  readonly value: unknown;
  readonly source: string;
}

/** The settings of the nearest package.json at or above `folder` that has some. */
export function packageSettings(folder: string, show: (file: string) => string): Settings | undefined {
  for (const above of foldersAbove(folder)) {
    const manifest = path.join(above, "package.json");
    if (!existsSync(manifest)) continue;
    const source = show(manifest);
    // A broken package.json that cannot hold settings is not Tenure's concern.
    const parse = (text: string): unknown => (text.includes('"tenure"') ? JSON.parse(text) : null);
    const value = (readSettings(manifest, source, parse) as { tenure?: unknown } | null)?.tenure;
    if (value !== undefined) return { value, source };
  }
  return undefined;
}

/** Throws a `SettingsError` that names the file as `source`. */
export function readSettings(file: string, source: string, parse: (text: string) => unknown): unknown {
  try {
    return parse(readText(file));
  } catch (cause) {
    const error = new Error(`Cannot read settings from ${source}: ${(cause as Error).message}`, { cause });
    throw Object.assign(error, { name: "SettingsError" });
  }
}
