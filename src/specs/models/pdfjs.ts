// pdf.js 2 to 5. The loading task was once declared as `PDFLoadingTask`.
//
// - `getDocument` starts a worker, which lives until `destroy()`. The task and its document are one resource, and a
//   second `destroy()` is harmless.
// - A page needs its document. What the document knew when it was loaded can still be read.
import type { Model, TypeModel } from "../model.js";
import { each, PART, SAME } from "./entries.js";

const loaded: TypeModel = {
  resource: ["destroy"],
  idempotent: true,
  heldByBorrows: true,
  inert: ["destroyed", "docId", "numPages", "fingerprints"],
};

export const pdfjs: Model = {
  name: "pdfjs-dist",
  from: ["pdfjs-dist"],
  types: {
    ...each(["PDFDocumentLoadingTask", "PDFLoadingTask"], { ...loaded, members: { promise: SAME } }),
    PDFDocumentProxy: { ...loaded, members: { loadingTask: SAME, getPage: PART } },
    PDFPageProxy: {
      inert: ["pageNumber", "rotate", "getViewport", "cleanup"],
      members: { view: { owned: false } },
    },
  },
  functions: { getDocument: { owned: true } },
};
