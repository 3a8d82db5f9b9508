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

  { name: "mongodb", version: "7.8.0", types: ["mongodb-client-encryption@7"] },
  {
    name: "rxdb",
    version: "17.6.0",
    types: ["rxjs@7", "mongodb@6", "nats@2", "@types/react@18"],
    exclude: [
      "src/plugins/test-utils",
      "src/plugins/reactivity-*",
      "src/plugins/replication-appwrite",
      "src/plugins/replication-firestore",
      "src/plugins/replication-supabase",
    ],
  },
  {
    name: "@atproto/pds",
    version: "0.5.35",
    sourceMaps: "dist",
    exclude: ["src/lexicons"],
    types: [
      "@types/express@4",
      "@types/cors",
      "@types/nodemailer@6",
      "@types/better-sqlite3",
      "@types/compression",
    ],
  },
  {
    name: "drizzle-orm",
    version: "0.45.4",
    sourceMaps: ".",
    lint: ["src/mysql2", "src/singlestore", "src/node-postgres", "src/postgres-js"],
    types: ["mysql2@3", "@types/pg", "postgres@3"],
    compilerOptions: { paths: { "~/*": ["./src/*"] } },
  },
  { name: "@feathersjs/knex", version: "5.0.50", types: ["knex@3"] },
  { name: "feathers-sequelize", version: "7.0.3", types: ["sequelize@6", "@feathersjs/feathers@5"] },
  {
    name: "@subsquid/typeorm-store",
    version: "1.5.1",
    types: ["typeorm@0.3"],
    compilerOptions: { paths: { "typeorm/*": ["./node_modules/typeorm/*"] } },
  },
  {
    name: "@subsquid/openreader",
    version: "5.3.0",
    tests: true,
    types: [
      "@types/pg",
      "@types/express@4",
      "@types/ws",
      "@types/mocha",
      "expect@29",
      "@types/deep-equal",
      "@types/inflected",
      "@subsquid/big-decimal",
    ],
    compilerOptions: { types: ["node", "mocha"] },
  },
  {
    name: "@langchain/langgraph-checkpoint-redis",
    version: "1.0.11",
    sourceMaps: "dist",
    types: ["@langchain/core@1", "@langchain/langgraph-checkpoint@1"],
  },
  {
    name: "@colyseus/core",
    version: "0.18.17",
    types: ["@colyseus/schema@5", "@types/express", "@types/debug", "zod@4"],
  },
  { name: "@hocuspocus/server", version: "4.7.0", types: ["yjs@13", "y-protocols@1"] },
  { name: "libp2p", version: "3.3.11" },
  { name: "@temporalio/worker", version: "1.24.0" },
  {
    name: "@browserless.io/browserless",
    version: "2.42.0",
    tests: true,
    types: [
      "@types/mocha",
      "@types/chai",
      "@types/debug",
      "@types/ws",
      "@types/http-proxy",
      "@types/micromatch",
      "@types/sinon",
    ],
    compilerOptions: {
      types: ["node", "mocha"],
      paths: { "@browserless.io/browserless": ["./src/exports.ts"] },
    },
  },
  {
    name: "@tldraw/sync-core",
    version: "5.4.2",
    tests: true,
    types: ["vitest@4", "@types/ws", "tldraw@5.4.2"],
    compilerOptions: { types: ["node", "vitest/globals"] },
  },
  {
    name: "@automerge/automerge-repo",
    version: "2.5.6",
    beside: { test: "test" },
    lint: ["src", "test"],
    tests: true,
    types: ["vitest@4", "@types/debug", "@types/uuid@9"],
  },
  { name: "@theia/monaco", version: "1.74.1", compilerOptions: { experimentalDecorators: true } },
  {
    name: "@xterm/xterm",
    version: "6.0.0",
    compilerOptions: {
      experimentalDecorators: true,
      paths: {
        "@xterm/xterm": ["./node_modules/@xterm/xterm"],
        "browser/*": ["./src/browser/*"],
        "common/*": ["./src/common/*"],
        "vs/*": ["./src/vs/*"],
      },
    },
  },
  { name: "@jupyterlab/services", version: "7.6.6", types: ["@types/ws"] },
  {
    name: "@fluidframework/container-loader",
    version: "3.0.2",
    types: ["@types/debug", "@types/double-ended-queue"],
  },
  { name: "@livekit/components-react", version: "2.9.24", types: ["@types/react@18", "livekit-client@2"] },
  {
    name: "@luma.gl/webgpu",
    version: "9.4.2",
    types: ["@luma.gl/core@~9.4.0", "@luma.gl/shadertools@~9.4.0"],
  },
  {
    name: "onnxruntime-web",
    version: "1.30.0",
    copy: "lib",
    lint: ["src/wasm"],
    exclude: ["src/wasm/jsep/webgpu/ops"],
    types: ["@types/emscripten"],
    compilerOptions: { types: ["node", "emscripten"] },
  },
  { name: "@wllama/wllama", version: "3.8.1", tests: true, types: ["vitest@4"] },
  {
    name: "@aztec/bb.js",
    version: "5.0.0",
    tests: true,
    types: ["@types/jest", "@jest/globals", "@types/pako"],
    compilerOptions: { types: ["node", "jest"] },
  },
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
