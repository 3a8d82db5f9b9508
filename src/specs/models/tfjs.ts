// TensorFlow.js 4.
//
// - A tensor holds memory until it is disposed, which is harmless a second time. Its shape stays, and operations throw.
// - `tidy` disposes what is made while its callback runs, in any function. So a tensor is known to leak only if another
//   path disposes it, or if it is made in an async function, which `tidy` refuses. `startScope` does the same across `await`.
// - An operation borrows its arguments. A variable shares its first value's data, so that holds nothing more.
// - A download that has begun goes on after `dispose()`, and fails only with its device.
import type { MemberModel, Model, TypeModel } from "../model.js";
import { BORROWS, CREATES, each } from "./entries.js";

const MAKERS = ["tensor", "scalar", "tensor1d", "tensor2d", "tensor3d", "tensor4d", "zeros", "ones", "fill"];

/** The commonest of those that give one tensor. Each is declared as `add_`, and exported as `add`. */
const OPERATIONS =
  `add sub mul div matMul concat stack slice reshape expandDims squeeze transpose cast clone softmax argMax
  sum mean max min fromPixels`.split(/\s+/);

const tensor: TypeModel = {
  resource: ["dispose"],
  idempotent: true,
  inert: ["isDisposed", "id", "shape", "dtype", "size", "rank", "rankType", "strides"],
};

const MAKES: MemberModel = {
  ...CREATES,
  cases: [
    { programCalls: "startScope", then: CREATES },
    { within: "async", then: { ...CREATES, as: "UntidiedTensor" } },
  ],
};

export const tfjs: Model = {
  name: "@tensorflow/tfjs-core",
  from: ["@tensorflow/tfjs-core"],
  types: {
    Tensor: {
      ...tensor,
      leak: "if-released",
      members: each(["data", "array"], { snapshots: true, throws: false }),
    },
    UntidiedTensor: tensor,
  },
  functions: {
    ...each([...MAKERS, ...OPERATIONS.map((name) => `${name}_`), "fromPixelsAsync"], MAKES),
    dispose: { consumes: ["0", "0.*"], idempotent: true },
    variable: { keeps: ["0"] },
    keep: { uses: [], aliases: "0" },
    tidy: { calls: ["last"] },
    "*": BORROWS,
  },
};
