import { checkArgument, invalidArgument } from "../ownership/arguments.js";

let decoder: TextDecoder | undefined;
let encoder: TextEncoder | undefined;

/** @internal The UTF-8 of a string. Refuses what would not read back the same. */
export function encodeText(text: unknown): Uint8Array {
  if (typeof text !== "string") throw invalidArgument("a string", text);
  checkArgument(!/\p{Surrogate}/u.test(text), "The string has a lone surrogate, which UTF-8 cannot hold.");
  return (encoder ??= new TextEncoder()).encode(text);
}

/** @internal Bytes that are not UTF-8 become U+FFFD. */
export function decodeText(bytes: Uint8Array): string {
  // Browsers refuse to decode shared or resizable memory, hence the copy.
  return (decoder ??= new TextDecoder("utf-8", { ignoreBOM: true })).decode(bytes.slice());
}
