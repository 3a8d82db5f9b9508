/**
 * The corpus: npm packages that ship their source and know nothing of Tenure.
 *
 * - `copy`: the shipped folder that becomes `src/`. The default is `src`.
 * - `sourceMaps`: the source is read from the source maps in that folder.
 * - `typeOnly`: modules that no source map holds, and the built module that has their types.
 * - `beside`: shipped folders that the source imports from beside `src/`.
 * - `lint`: the folders to lint. The default is `src`.
 * - `exclude`: the parts of those folders to leave out, such as generated code.
 * - `tests`: the tests that it ships in `src/` are linted too.
 * - `types`: what the source imports beside the package's own dependencies.
 * - `compilerOptions`: what its imports need to resolve.
 */
export const PACKAGES = [
  {
    name: "puppeteer-core",
    version: "24.43.1",
    beside: { third_party: "lib/esm/third_party" },
    types: ["rxjs@7", "mitt@3.0.1", "parsel-js@1.2.2", "urlpattern-polyfill", "@types/ws", "@types/debug"],
  },
  { name: "livekit-client", version: "2.25.0", tests: true, types: ["vitest@4", "livekit-server-sdk@2"] },
  {
    name: "@trpc/server",
    version: "11.25.2",
    types: ["@types/aws-lambda", "@types/express", "@types/ws", "fastify@5", "next@15"],
    compilerOptions: { paths: { "@trpc/server/vendor/*": ["./src/vendor/*"] } },
  },
  {
    name: "@livekit/agents",
    version: "1.9.0",
    types: [
      "@livekit/rtc-node@0.13",
      "zod@4",
      "@types/ws",
      "@types/fluent-ffmpeg",
      "@types/json-schema",
      "vitest@4",
    ],
  },
  { name: "mediabunny", version: "1.64.0", beside: { shared: "dist/modules/shared" } },
  { name: "matrix-js-sdk", version: "43.0.0", lint: ["src/rust-crypto"] },
  {
    name: "quickjs-emscripten-sync",
    version: "1.11.0",
    tests: true,
    types: ["quickjs-emscripten@0.32.0", "vitest@4"],
  },
  {
    name: "@electric-sql/pglite",
    version: "0.6.1",
    sourceMaps: "dist",
    typeOnly: { "src/live/interface.d.ts": "dist/live/index.js" },
    types: ["async-mutex@0.5.0", "@types/emscripten"],
    compilerOptions: { types: ["node", "emscripten"] },
  },
  {
    name: "@langchain/langgraph-checkpoint-postgres",
    version: "1.0.5",
    sourceMaps: "dist",
    typeOnly: {
      "src/store/modules/types.d.ts": "dist/store/modules/types.js",
    },
    types: ["@types/pg", "@langchain/core@1", "@langchain/langgraph-checkpoint@1"],
  },
  { name: "@dbos-inc/dbos-sdk", version: "5.3.0", copy: "dist/src", types: ["@types/pg"] },
  {
    name: "ponder",
    version: "1.0.0",
    types: [
      "@types/pg",
      "@types/pg-copy-streams",
      "@types/semver",
      "@types/babel__code-frame",
      "@pgsql/types@16.0.0",
      "hono@4",
      "viem@2",
    ],
    compilerOptions: { paths: { "@/*": ["./src/*"] } },
  },
  { name: "@powersync/web", version: "2.4.0" },
  { name: "@matter/protocol", version: "0.18.2" },
];

/** Dependencies resolve as they did on this day, so that types and figures do not drift. */
export const RESOLVED_ON = "2026-12-21";

/** The named packages, or else all. */
export function choosePackages(names = []) {
  if (names.length === 0) return PACKAGES;
  return [...new Set(names)].map((name) => {
    const found = PACKAGES.find((each) => each.name === name);
    if (found) return found;
    throw new Error(
      `${name} is not in the corpus, which has: ${PACKAGES.map((each) => each.name).join(", ")}.`,
    );
  });
}
