import { LIGHT_MODELS, testNames } from "../support/model-names.js";

testNames(LIGHT_MODELS, {
  folder: new URL(".", import.meta.url),
  imports: ["mysql2/promise"],
  absent: {
    // Added in @types/node 24.
    node: ["Utf8Stream", "BoundSocket", "ELDHistogram", "SyncCPUProfileHandle", "HeapProfileHandle"],
    "node:fs": ["DisposableTempDir", "mkdtempDisposableSync"],
    "node:fs/promises": ["DisposableTempDir", "mkdtempDisposable"],
  },
});
