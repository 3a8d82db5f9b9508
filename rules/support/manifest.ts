import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";

const require = createRequire(import.meta.url);
const manifest = require.resolve("tenure/package.json");

/** Tenure's own version. */
export const { version } = require(manifest) as { version: string };

/** The URL of a file of the installed package. */
export function urlInPackage(file: string): string {
  return new URL(file, pathToFileURL(manifest)).href;
}
