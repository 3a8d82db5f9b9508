// Vue and Svelte files. The compiler gets a component's scripts as a file of their own, in which everything else is
// blank, so that every offset and line stays as it was written.
import path from "node:path";
import { foldersAbove, readText } from "./source-files.js";

export interface Script {
  /** The name by which the compiler knows it. */
  readonly name: string;
  readonly text: string;
}

const ATTRIBUTES = String.raw`((?:"[^"]*"|'[^']*'|[^"'>])*)`;
/** At the top level, a Vue file has only blocks. */
const VUE_BLOCK = new RegExp(String.raw`<!--[^]*?-->|<([\w-]+)${ATTRIBUTES}>`, "g");
/** A tag that follows other text on its line is in a string, as in `{@html "<script>"}`. */
const SVELTE_BLOCK = new RegExp(
  String.raw`<!--[^]*?-->|<(?<=(?:^|>)[ \t]*<)(script|style|svelte:head)(?=[\s>])${ATTRIBUTES}>`,
  "gm",
);

export function isComponent(file: string): boolean {
  return /\.(?:vue|svelte)$/.test(file);
}

/** Turns the compiler's names for scripts back into those of their components, in a path or a message. */
export function withWrittenNames(text: string): string {
  return text.replace(/(?<=\.vue|\.svelte)\.tenure\.[jt]sx?\b/g, "");
}

/** Where the project has no `allowJs`, a script in JavaScript is read as TypeScript. */
export function scriptOf(file: string, text: string, allowsJs: boolean): Script {
  const blank = (from: number, to?: number): string =>
    text.slice(from, to).replace(/[^\r\n\u2028\u2029]/g, " ");
  let [script, languages] = ["", ""];
  for (const { attributes, start, end } of scriptBlocks(file, text)) {
    // The end tag makes room for a semicolon, which keeps two scripts apart.
    script += `${blank(script.length, start)}${text.slice(start, end)};`;
    languages += ` ${valueOf("lang", attributes) ?? ""}`;
  }
  const language = /\b(?:tsx?|typescript)\b/.test(languages) || !allowsJs ? "ts" : "js";
  const name = `${file}.tenure.${language}${/sx\b/.test(languages) ? "x" : ""}`;
  return { name, text: `${script}${blank(script.length)}\nexport {};\n` };
}

/** Nothing, if the file cannot be read. */
export function savedScriptOf(file: string, allowsJs: boolean): Script | undefined {
  try {
    return scriptOf(file, readText(file), allowsJs);
  } catch {
    return undefined;
  }
}

function* scriptBlocks(
  file: string,
  text: string,
): Generator<{ attributes: string; start: number; end: number }> {
  const opening = new RegExp(file.endsWith(".vue") ? VUE_BLOCK : SVELTE_BLOCK);
  for (let match; (match = opening.exec(text));) {
    const [, tag, attributes = ""] = match;
    if (tag === undefined || attributes.endsWith("/")) continue;
    const start = opening.lastIndex;
    const end = endOfBlock(text, tag, start);
    const isCode = /^(?:module|\w+\/(?:java|type)script)$/.test(valueOf("type", attributes) ?? "module");
    const isKnown = /^(?:[jt]sx?|(?:java|type)script)$/.test(valueOf("lang", attributes) ?? "js");
    if (tag === "script" && isCode && isKnown) yield { attributes, start, end };
    opening.lastIndex = end;
  }
}

/** Of the blocks, only templates nest. */
function endOfBlock(text: string, tag: string, start: number): number {
  const nested = tag === "template" ? String.raw`<!--[^]*?-->|<template(?=[\s>/])${ATTRIBUTES}>|` : "";
  const tags = new RegExp(String.raw`${nested}</${tag}\s*>`, "g");
  tags.lastIndex = start;
  for (let depth = 1, match; (match = tags.exec(text));) {
    if (match[0].startsWith("</")) depth--;
    else if (match[1] !== undefined && !match[1].endsWith("/")) depth++;
    if (depth === 0) return match.index;
  }
  return text.length;
}

function valueOf(name: string, attributes: string): string | undefined {
  return new RegExp(String.raw`(?:^|\s)${name}\s*=\s*["']?([^\s"']+)`).exec(attributes)?.[1];
}

const countsByFolder = new WeakMap<object, Map<string, number>>();

/**
 * The config that a component belongs to. The compiler lists no components, so it is the config that lists the files
 * closest to it, and of two such, the one that lists more of them.
 */
export function homeOf<Config extends { readonly files: ReadonlySet<string> }>(
  component: string,
  configs: readonly Config[],
): Config | undefined {
  for (const folder of foldersAbove(path.dirname(component))) {
    const counts = configs.map(({ files }) => countsOf(files).get(folder) ?? 0);
    const most = Math.max(0, ...counts);
    if (most > 0) return configs[counts.indexOf(most)];
  }
  return configs[0];
}

function countsOf(files: ReadonlySet<string>): Map<string, number> {
  let counts = countsByFolder.get(files);
  if (counts) return counts;
  countsByFolder.set(files, (counts = new Map<string, number>()));
  for (const file of files) {
    for (const folder of foldersAbove(path.dirname(file))) counts.set(folder, (counts.get(folder) ?? 0) + 1);
  }
  return counts;
}
