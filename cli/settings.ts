import path from "node:path";
import { isSettingsError } from "../rules/support/notices.js";
import { packageSettings, readSettings, type Settings } from "../rules/support/package-settings.js";
import { Failure } from "./failure.js";
import { relativePath } from "./terminal.js";

/** The settings in `file`, or else under the nearest `tenure` key of a package.json at or above `folder`. */
export function settingsFor(cwd: string, folder: string, file: string | undefined): Settings {
  const show = (name: string): string => relativePath(cwd, path.resolve(cwd, name));
  try {
    if (file === undefined) return packageSettings(folder, show) ?? { value: undefined, source: "settings" };
    return { value: readSettings(path.resolve(cwd, file), show(file), parseLeniently), source: file };
  } catch (error) {
    throw isSettingsError(error) ? new Failure(error.message) : error;
  }
}

const STRING = String.raw`"(?:[^"\\]|\\.)*"`;
const COMMENT = new RegExp(String.raw`${STRING}|(//.*|/\*[^]*?\*/)`, "g");
const TRAILING_COMMA = new RegExp(String.raw`${STRING}|(,(?=\s*[}\]]))`, "g");

/** JSON with comments and trailing commas. They become spaces, so that an error's position stays true. */
function parseLeniently(text: string): unknown {
  const blank = (whole: string, extra?: string): string => extra?.replace(/\S/g, " ") ?? whole;
  return JSON.parse(text.replace(COMMENT, blank).replace(TRAILING_COMMA, blank));
}
