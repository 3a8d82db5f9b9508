// The command finds its compiler as any package does, so to run it on another one it is installed beside that.
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import path from "node:path";

export const ROOT = path.join(import.meta.dirname, "../..");

/**
 * Installs the build in `dist` with the dev dependency `compiler` as its `typescript`, and gives the command's path.
 * It lies inside this repository, where older builds find ESLint.
 */
export function installCommand(compiler, dist = path.join(ROOT, "dist")) {
  mkdirSync(path.join(ROOT, ".cache"), { recursive: true });
  const folder = mkdtempSync(path.join(ROOT, ".cache/command-"));
  const modules = path.join(folder, "node_modules");
  cpSync(dist, path.join(modules, "tenure/dist"), { recursive: true });
  cpSync(path.join(ROOT, "package.json"), path.join(modules, "tenure/package.json"));
  symlinkSync(path.join(ROOT, "node_modules", compiler), path.join(modules, "typescript"), "junction");
  return {
    main: path.join(modules, "tenure/dist/cli/main.js"),
    remove: () => rmSync(folder, { recursive: true, force: true }),
  };
}
