// Structured cloning and transfer, from the HTML standard, and the views that a transfer empties.
//
// - A transfer detaches the object at once. A detached buffer, and every view over it, has length 0, so reading
//   `byteLength` afterwards is a silent bug. Only `detached` is meant to be read then.
// - What is in the message but not in the transfer list is copied, and the sender still owns the original.
// - The list is an array or the `transfer` option. `window.postMessage` takes the array after the origin.
// - `new Uint8Array(x)` and `Buffer.from(x)` share the bytes of a buffer, but copy those of a view.
//   `subarray` shares. `slice` copies, except on Node's `Buffer`.
// - A view that starts at a pointer into a WebAssembly heap is good only until that pointer is freed, and its
//   `byteOffset` is the pointer again.
// - Closing a port that was transferred does nothing.
// - `decodeAudioData` detaches its input, as the Web Audio specification requires.
import type { MemberModel, Model } from "../model.js";
import { each, PLATFORM, SAME } from "./entries.js";

const TYPED_ARRAYS = [
  "Int8Array",
  "Uint8Array",
  "Uint8ClampedArray",
  "Int16Array",
  "Uint16Array",
  "Int32Array",
  "Uint32Array",
  "Float16Array",
  "Float32Array",
  "Float64Array",
  "BigInt64Array",
  "BigUint64Array",
];

const OVER_BUFFER: MemberModel = {
  aliases: "0",
  aliasesIf: ["ArrayBuffer", "ArrayBufferLike"],
  borrowed: "1",
};
const VIEW_CONSTRUCTORS = [...TYPED_ARRAYS, "DataView"].map((name) => `${name}Constructor`);

const postMessage: MemberModel = { copies: ["0"], transfers: ["1.*", "1.transfer.*", "2.*"] };
const structuredClone: MemberModel = { copies: ["0"], transfers: ["1.transfer.*"] };

export const transfer: Model = {
  name: "transfer",
  from: PLATFORM,
  types: {
    ArrayBuffer: {
      inert: ["detached"],
      members: each(["transfer", "transferToFixedLength"], { transfers: ["this"] }),
    },
    ...each(TYPED_ARRAYS, {
      members: { buffer: SAME, byteOffset: { keeps: ["this"] }, subarray: { ...SAME, borrowed: "0" } },
    }),
    ...each(["DataView", "ArrayBufferView"], { members: { buffer: SAME } }),
    ...each(VIEW_CONSTRUCTORS, { members: { new: OVER_BUFFER } }),
    Buffer: { members: { slice: SAME, toString: { inert: false } } },
    BufferConstructor: { members: { from: OVER_BUFFER } },
    ...each(["Window", "Worker", "ServiceWorker", "Client", "DedicatedWorkerGlobalScope"], {
      members: { postMessage },
    }),
    MessagePort: { inert: ["close"], members: { postMessage } },
    BroadcastChannel: { members: { postMessage: { copies: ["0"], uses: [] } } },
    WindowOrWorkerGlobalScope: { members: { structuredClone } },
    BaseAudioContext: { members: { decodeAudioData: { transfers: ["0"], defers: ["1", "2"] } } },
  },
  functions: { postMessage, structuredClone, postMessageToThread: { copies: ["1"], transfers: ["2.*"] } },
};
