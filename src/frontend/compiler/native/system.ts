// The part of `ts.sys` that the analyser uses.
import { readdirSync, readFileSync, type Stats, statSync } from "node:fs";
import path from "node:path";

/** Reads as the compiler does: a byte-order mark gives the encoding, and is no part of the text. */
export function readFile(file: string): string | undefined {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch {
    return undefined;
  }
  const [first, second] = bytes;
  if (first === 0xfe && second === 0xff)
    return bytes
      .subarray(2, bytes.length & ~1)
      .swap16()
      .toString("utf16le");
  if (first === 0xff && second === 0xfe) return bytes.toString("utf16le", 2);
  return bytes.toString("utf8", first === 0xef && second === 0xbb && bytes[2] === 0xbf ? 3 : 0);
}

export function fileExists(file: string): boolean {
  return statOf(file)?.isFile() ?? false;
}

export function directoryExists(folder: string): boolean {
  return statOf(folder)?.isDirectory() ?? false;
}

export function getDirectories(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => directoryExists(path.join(folder, name)))
      .sort();
  } catch {
    return [];
  }
}

function statOf(file: string): Stats | undefined {
  try {
    return statSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}
