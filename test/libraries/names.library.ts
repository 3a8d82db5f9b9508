import { HEAVY_MODELS, testNames } from "../support/model-names.js";

testNames(HEAVY_MODELS, {
  folder: new URL(".", import.meta.url),
  imports: ["puppeteer"],
  // Each is what another version calls it.
  absent: {
    redlock: ["Lock.release", "Redlock.using"],
    "web-tree-sitter": ["SyntaxNode"],
    "pdfjs-dist": ["PDFLoadingTask"],
  },
});
