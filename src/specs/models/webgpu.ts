// WebGPU, from its specification.
//
// - What is dropped is collected in the end, so a missing `destroy()` is a leak only if another path has one.
// - A second `destroy()` is harmless, and the attributes stay. Any other use is a validation error.
// - `unmap()` and `destroy()` detach what `getMappedRange()` gave. A view is of no use without its texture.
// - A canvas owns its current texture.
import type { Model } from "../model.js";
import { BORROWS, CREATES, each, optional, PART, PLATFORM } from "./entries.js";

const TEXTURE_ATTRIBUTES = [
  "width",
  "height",
  "depthOrArrayLayers",
  "mipLevelCount",
  "sampleCount",
  "dimension",
  "format",
];

export const webgpu: Model = {
  name: "webgpu",
  from: [...PLATFORM, "@webgpu/types"],
  types: {
    GPUAdapter: { members: { requestDevice: CREATES } },
    GPUDevice: optional(["destroy"], {
      members: each(["createBuffer", "createTexture", "createQuerySet"], CREATES),
    }),
    GPUBuffer: optional(["destroy"], {
      inert: ["label", "usage", "size", "mapState"],
      members: { getMappedRange: PART, unmap: { invalidates: ["this"], inert: true } },
    }),
    GPUTexture: optional(["destroy"], {
      inert: ["label", "usage", ...TEXTURE_ATTRIBUTES],
      heldByBorrows: true,
      members: { createView: PART },
    }),
    GPUQuerySet: optional(["destroy"], { inert: ["label", "type", "count"] }),
    GPUQueue: { members: each(["writeBuffer", "writeTexture"], BORROWS) },
    GPUCanvasContext: { members: { getCurrentTexture: { borrowed: true } } },
  },
};
