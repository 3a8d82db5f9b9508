// Jest loads CommonJS itself, and cannot require an ES module as Node can. It alone gets this copy of the runtime.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { build } from "esbuild";

export async function buildCommonJs() {
  rmSync("dist/cjs", { recursive: true, force: true });
  const names = readdirSync("dist/runtime", { recursive: true }).filter((name) => name.endsWith(".js"));
  await build({
    entryPoints: names.map((name) => `dist/runtime/${name}`),
    outbase: "dist/runtime",
    outdir: "dist/cjs",
    format: "cjs",
    target: "es2022",
    tsconfigRaw: {},
  });
  writeFileSync("dist/cjs/package.json", '{ "type": "commonjs" }\n');
  // The types are not copied, as a class with private fields would then be two types.
  const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
  for (const { require: copy, default: original } of Object.values(exports).filter((each) => each.require)) {
    const specifier = path.posix.relative(path.posix.dirname(copy), original);
    writeFileSync(copy.replace(/\.js$/, ".d.ts"), `export * from "${specifier}";\n`);
  }
}
