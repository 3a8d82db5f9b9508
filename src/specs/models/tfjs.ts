// TensorFlow.js 4.
//
// - A tensor holds memory until it is disposed, which is harmless a second time. Its shape stays, and operations throw.
// - `tidy` disposes what is made while its callback runs, in any function. So a tensor is known to leak only if another
//   path disposes it, or if it is made in an async function, which `tidy` refuses.
// - An operation borrows its arguments. A variable shares its first value's data, and counts a reference to that.
// - A download that has begun goes on after `dispose()`.
import type { MemberModel, Model, TypeModel } from "../model.js";
import { BORROWS, each } from "./entries.js";

const MAKERS = ["tensor", "scalar", "tensor1d", "tensor2d", "tensor3d", "tensor4d", "zeros", "ones", "fill"];

const tensor: TypeModel = {
  resource: ["dispose"],
  idempotent: true,
  inert: ["isDisposed", "id", "shape", "dtype", "size", "rank", "rankType", "strides"],
};

const MAKES: MemberModel = {
  uses: [],
  owned: true,
  cases: [{ within: "async", then: { uses: [], owned: true, as: "UntidiedTensor" } }],
};

export const tfjs: Model = {
  name: "@tensorflow/tfjs-core",
  from: ["@tensorflow/tfjs-core"],
  types: {
    Tensor: { ...tensor, leak: "if-released", members: each(["data", "array"], { snapshots: true }) },
    UntidiedTensor: tensor,
  },
  functions: {
    // An operation is declared as `add_`, and exported as `add`.
    ...each([...MAKERS, "fromPixels_", "fromPixelsAsync"], MAKES),
    dispose: { consumes: ["0", "0.*"], idempotent: true },
    keep: { uses: [], aliases: "0" },
    tidy: { calls: ["last"] },
    "*": BORROWS,
  },
};
