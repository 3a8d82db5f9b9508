import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import path from "node:path";
import { build } from "esbuild";
import { chromium } from "playwright-core";

const RUNTIME = path.join(import.meta.dirname, "../../dist/runtime");
const ISOLATION = {
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-embedder-policy": "require-corp",
};

/** The page's scripts, and the built runtime as it is published: unbundled, a module for each file. */
async function scripts() {
  const { outputFiles } = await build({
    absWorkingDir: import.meta.dirname,
    entryPoints: ["page/scenarios.ts", "page/worker.ts"],
    outdir: ".",
    bundle: true,
    write: false,
    format: "esm",
    target: "es2022",
    plugins: [
      {
        // An import map would not reach the workers.
        name: "built-runtime",
        setup: (builder) =>
          builder.onResolve({ filter: /^tenure\b/ }, ({ path: name }) => ({
            path: `/${name}/index.js`,
            external: true,
          })),
      },
    ],
  });
  const modules = readdirSync(RUNTIME, { recursive: true, encoding: "utf8" }).filter((name) =>
    name.endsWith(".js"),
  );
  return new Map([
    ...outputFiles.map((file) => [`/${path.basename(file.path)}`, file.text] as const),
    ...modules.map(
      (name) =>
        [
          `/tenure/${name.replaceAll(path.sep, "/")}`,
          readFileSync(path.join(RUNTIME, name), "utf8"),
        ] as const,
    ),
  ]);
}

/** Serves `/isolated`, `/plain` and their scripts on a free loopback port. */
export async function serve() {
  const files = await scripts();
  const server = createServer(({ url }, response) => {
    if (files.has(url))
      response.writeHead(200, { ...ISOLATION, "content-type": "text/javascript" }).end(files.get(url));
    else if (url !== "/isolated" && url !== "/plain") response.writeHead(404).end();
    else
      response
        .writeHead(200, { ...(url === "/isolated" && ISOLATION), "content-type": "text/html" })
        .end("<!doctype html><title>Tenure</title>");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as { port: number };
  return { origin: `http://127.0.0.1:${port}`, close: () => server.close() };
}

/** The Chromium that `CHROMIUM` names, or else the one on the path. */
export function findChromium() {
  const executablePath =
    process.env.CHROMIUM ??
    (process.env.PATH ?? "")
      .split(path.delimiter)
      .flatMap((folder) =>
        ["chromium", "chromium-browser", "google-chrome"].map((name) => path.join(folder, name)),
      )
      .find((file) => existsSync(file));
  if (!executablePath)
    throw new Error("Chromium is not on the path. Install it, or set CHROMIUM to its executable.");
  return executablePath;
}

export const ARGUMENTS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

export function launch(more: string[] = []) {
  return chromium.launch({ executablePath: findChromium(), args: [...ARGUMENTS, ...more] });
}
