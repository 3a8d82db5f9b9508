// ESLint's comments, such as `eslint-disable-next-line`, read without ESLint.
import { ConfigCommentParser } from "@eslint/plugin-kit";
import ts from "typescript";
import { innermostAt } from "../src/frontend/syntax/tree.js";

/** From `start` on, the rules are off, or on again. No rules stand for all. */
interface Switch {
  readonly start: number;
  readonly isOff: boolean;
  readonly rules: readonly string[];
}

const parser = new ConfigCommentParser();

export class Directives {
  /** The severities and options that the file's `eslint` comments give to rules. */
  readonly entries = new Map<string, unknown>();
  readonly #file: ts.SourceFile;
  readonly #switches: Switch[] = [];
  readonly #offByLine = new Map<number, (readonly string[])[]>();

  constructor(file: ts.SourceFile) {
    this.#file = file;
    for (const { index } of file.text.matchAll(/\/[/*]\s*eslint/g)) {
      const end = endOfCommentAt(file, index);
      if (end !== undefined) this.#read(index, end);
    }
  }

  isOff(ruleId: string, offset: number): boolean {
    const covers = (rules: readonly string[]): boolean => rules.length === 0 || rules.includes(ruleId);
    if (this.#offByLine.get(this.#lineAt(offset))?.some(covers)) return true;
    return this.#switches.findLast(({ start, rules }) => start <= offset && covers(rules))?.isOff ?? false;
  }

  #read(start: number, end: number): void {
    const isBlock = this.#file.text.startsWith("/*", start);
    const directive = parser.parseDirective(this.#file.text.slice(start + 2, isBlock ? end - 2 : end));
    if (!directive) return;
    const { label, value } = directive;
    const rules = Object.keys(parser.parseListConfig(value));
    const [first, last] = [this.#lineAt(start), this.#lineAt(end)];
    if (label === "eslint-disable-next-line") this.#turnOffLine(last + 1, rules);
    if (label === "eslint-disable-line" && first === last) this.#turnOffLine(first, rules);
    if (!isBlock) return;
    if (label === "eslint-disable" || label === "eslint-enable")
      this.#switches.push({ start, isOff: label === "eslint-disable", rules });
    if (label === "eslint") this.#configure(value);
  }

  #turnOffLine(line: number, rules: readonly string[]): void {
    this.#offByLine.set(line, [...(this.#offByLine.get(line) ?? []), rules]);
  }

  /** As in ESLint, the first comment that configures a rule holds. */
  #configure(value: string): void {
    const parsed = parser.parseJSONLikeConfig(value);
    for (const [ruleId, entry] of Object.entries(parsed.ok ? parsed.config : {})) {
      if (!this.entries.has(ruleId)) this.entries.set(ruleId, entry);
    }
  }

  #lineAt(offset: number): number {
    return this.#file.getLineAndCharacterOfPosition(offset).line;
  }
}

/** Nothing, if what looks like the start of a comment is inside a literal, JSX text or another comment. */
function endOfCommentAt(file: ts.SourceFile, offset: number): number | undefined {
  const around = innermostAt(file, offset);
  if (ts.isJsxText(around) || (ts.isToken(around) && around.getStart(file) <= offset)) return undefined;
  const before = [around.pos];
  ts.forEachChild(around, ({ end }) => void (end <= offset && before.push(end)));
  const scanner = ts.createScanner(
    file.languageVersion,
    false,
    undefined,
    file.text,
    undefined,
    before.at(-1),
  );
  while (scanner.getTextPos() < offset) scanner.scan();
  if (scanner.getTextPos() > offset) return undefined;
  scanner.scan();
  return scanner.getTextPos();
}
