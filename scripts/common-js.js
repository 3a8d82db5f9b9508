// Jest loads CommonJS itself, and cannot require an ES module as Node can. It alone gets this copy of the runtime.
import { readdirSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

export async function buildCommonJs() {
  rmSync("dist/cjs", { recursive: true, force: true });
  await build({
    entryPoints: readdirSync("dist/runtime", { recursive: true })
      .filter((name) => name.endsWith(".js"))
      .map((name) => `dist/runtime/${name}`),
    outbase: "dist/runtime",
    outdir: "dist/cjs",
    format: "cjs",
    target: "es2022",
    tsconfigRaw: {},
  });
  writeFileSync("dist/cjs/package.json", '{ "type": "commonjs" }\n');
}
