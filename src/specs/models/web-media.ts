// `VideoFrame` and `AudioData`, from the WebCodecs specification, and `ImageBitmap`, from the HTML standard.
//
// - Each holds memory outside the heap until `close()`, which is harmless a second time and after a transfer.
// - After `close()` the sizes read 0 and the methods throw. `timestamp` stays, as does a frame's `duration`,
//   and `format` is null, which is how code tells that it is closed.
// - An encoder, `clone()`, `new VideoFrame(frame)` and `createImageBitmap` take a reference of their own, and a
//   canvas or a texture takes a copy. The caller must still close the original.
// - `copyTo` and `createImageBitmap` take their reference at once, so the source may be closed before they settle.
// - `encode` throws once the encoder has closed itself, which it does after any error.
// - A decoder's `output` callback must close what it is given.
// - `transferFromImageBitmap` takes the bitmap over. The constructors detach the buffers in `transfer`.
import type { MemberModel, Model, TypeModel } from "../model.js";
import { BORROWS, CREATES, each, PLATFORM } from "./entries.js";

const closable: TypeModel = { resource: ["close"], idempotent: true };
const createImageBitmap: MemberModel = { ...CREATES, snapshots: true };
const uploads = each(["texImage2D", "texSubImage2D"], BORROWS);

export const webMedia: Model = {
  name: "web-media",
  from: PLATFORM,
  types: {
    VideoFrame: {
      ...closable,
      inert: ["timestamp", "duration", "format"],
      members: { new: { transfers: ["1.transfer.*"] }, clone: CREATES, copyTo: { snapshots: true } },
    },
    AudioData: {
      ...closable,
      inert: ["timestamp", "format"],
      members: { new: { transfers: ["0.transfer.*"] }, clone: CREATES },
    },
    ImageBitmap: closable,
    ...each(["EncodedVideoChunk", "EncodedAudioChunk"], {
      members: { new: { transfers: ["0.transfer.*"] } },
    }),
    ...each(["VideoEncoder", "AudioEncoder"], { members: { encode: { ...BORROWS, throws: true } } }),
    ...each(["VideoDecoder", "AudioDecoder"], { members: { new: { gives: ["0.output"] } } }),
    ImageDecoder: { members: { decode: { owned: "image" } } },
    ImageCapture: { members: { grabFrame: CREATES } },
    OffscreenCanvas: { members: { transferToImageBitmap: CREATES } },
    WindowOrWorkerGlobalScope: { members: { createImageBitmap } },
    ImageBitmapRenderingContext: { members: { transferFromImageBitmap: { transfers: ["0"] } } },
    CanvasDrawImage: { members: { drawImage: BORROWS } },
    CanvasFillStrokeStyles: { members: { createPattern: BORROWS } },
    WebGLRenderingContext: { members: uploads },
    WebGL2RenderingContext: { members: { ...uploads, ...each(["texImage3D", "texSubImage3D"], BORROWS) } },
    GPUQueue: { members: { copyExternalImageToTexture: BORROWS } },
  },
  functions: { createImageBitmap },
};
