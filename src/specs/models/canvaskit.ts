// CanvasKit 0.42: what it adds to embind.
//
// - The factories and the `make…` methods return new objects. Skia counts references, so a shader that was set
//   on a paint, or an image that was drawn, must still be deleted.
// - A surface owns its canvas. `dispose()` deletes the surface, and `drawOnce` does so after the next frame.
// - A path builder's steps return the builder. `detachAndDelete()` deletes the builder and returns its path.
import type { Model } from "../model.js";
import { CREATES, each } from "./entries.js";

const FACTORIES = [
  "BlenderFactory",
  "ColorFilterFactory",
  "FontCollectionFactory",
  "FontMgrFactory",
  "ImageFilterFactory",
  "MaskFilterFactory",
  "ParagraphBuilderFactory",
  "PathConstructorAndFactory",
  "PathEffectFactory",
  "RuntimeEffectFactory",
  "ShaderFactory",
  "TextBlobFactory",
  "TypefaceFactory",
  "TypefaceFontProviderFactory",
];

const CREATORS: Record<string, readonly string[]> = {
  CanvasKit: [
    "MakeAnimatedImageFromEncoded",
    "MakeAnimation",
    "MakeCanvasSurface",
    "MakeGPUCanvasSurface",
    "MakeGPUTextureSurface",
    "MakeImage",
    "MakeImageFromCanvasImageSource",
    "MakeImageFromEncoded",
    "MakeLazyImageFromTextureSource",
    "MakeManagedAnimation",
    "MakeOnScreenGLSurface",
    "MakePicture",
    "MakeRasterDirectSurface",
    "MakeRenderTarget",
    "MakeSurface",
    "MakeSWCanvasSurface",
    "MakeVertices",
    "MakeWebGLCanvasSurface",
  ],
  AnimatedImage: ["makeImageAtCurrentFrame"],
  Canvas: ["makeSurface"],
  ContourMeasure: ["getSegment"],
  ContourMeasureIter: ["next"],
  Image: ["makeCopyWithDefaultMipmaps", "makeShaderCubic", "makeShaderOptions"],
  Paint: ["copy"],
  ParagraphBuilder: ["build"],
  Path: [
    "copy",
    "makeAsWinding",
    "makeCombined",
    "makeDashed",
    "makeSimplified",
    "makeStroked",
    "makeTrimmed",
  ],
  RuntimeEffect: ["makeBlender", "makeShader", "makeShaderWithChildren"],
  SkPicture: ["makeShader"],
};

const BUILDER_STEPS = [
  "addArc",
  "addCircle",
  "addOval",
  "addPath",
  "addPolygon",
  "addRRect",
  "addRect",
  "addVerbsPointsWeights",
  "arc",
  "arcToOval",
  "arcToRotated",
  "arcToTangent",
  "close",
  "conicTo",
  "cubicTo",
  "lineTo",
  "moveTo",
  "offset",
  "quadTo",
  "rArcTo",
  "rConicTo",
  "rCubicTo",
  "rLineTo",
  "rMoveTo",
  "rQuadTo",
  "setFillType",
  "transform",
];

export const canvaskit: Model = {
  name: "canvaskit-wasm",
  from: ["canvaskit-wasm"],
  types: {
    ...each(FACTORIES, { members: { "*": CREATES } }),
    ...Object.fromEntries(
      Object.entries(CREATORS).map(([type, names]) => [type, { members: each(names, CREATES) }]),
    ),
    Surface: {
      resource: ["delete", "dispose"],
      members: {
        ...each(
          ["makeImageSnapshot", "makeImageFromTexture", "makeImageFromTextureSource", "makeSurface"],
          CREATES,
        ),
        getCanvas: { borrowed: "this" },
        drawOnce: { keeps: ["this"], defers: ["0"] },
        requestAnimationFrame: { keeps: ["this"], defers: ["0"] },
      },
    },
    PathBuilder: {
      members: {
        ...each(BUILDER_STEPS, { uses: [], aliases: "this" }),
        ...each(["detach", "snapshot"], CREATES),
        detachAndDelete: { consumes: ["this"], owned: true },
      },
    },
    PictureRecorder: { members: { beginRecording: { borrowed: "this" }, finishRecordingAsPicture: CREATES } },
  },
};
