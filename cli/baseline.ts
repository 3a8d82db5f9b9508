// The reports that a project has agreed to live with for now, in the file and the form that ESLint keeps them in:
// for each file and rule, a count. Up to that many reports are hidden. With one more, all of them are shown, since
// nothing tells which is the new one.
import { existsSync, renameSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { readText } from "../rules/support/source-files.js";
import type { Arguments } from "./arguments.js";
import { Failure, messageOf } from "./failure.js";
import type { FileResult } from "./report.js";
import { count, relativePath, tell, type Host } from "./terminal.js";

type Counts = Record<string, { count: number }>;

const FILE_NAME = "eslint-suppressions.json";

export class Baseline {
  readonly #host: Host;
  readonly #mode: Arguments["suppressions"];
  readonly #file: string;
  readonly #name: string;
  readonly #entries: Map<string, Counts>;

  /** Reads the file at once, so that a bad one fails before a long check and is never overwritten. */
  constructor({ suppressions, suppressionsLocation }: Arguments, host: Host) {
    this.#host = host;
    this.#mode = suppressions;
    this.#file = path.resolve(host.cwd, suppressionsLocation ?? FILE_NAME);
    this.#name = relativePath(host.cwd, this.#file);
    const mustExist = suppressionsLocation !== undefined && suppressions !== "write";
    this.#entries = mustExist || existsSync(this.#file) ? this.#read() : new Map<string, Counts>();
  }

  /** Writes or prunes the file if that was asked for, and gives the results without the reports that it holds. */
  apply<Result extends FileResult>(results: readonly Result[]): Result[] {
    if (this.#mode !== "honour") this.#update(results);
    let [hidden, spare] = [0, 0];
    const shown = results.map((result) => {
      const [allowed, found] = [this.#entries.get(this.#keyOf(result)) ?? {}, countsIn(result)];
      const excess = (rule: string): number => (found[rule]?.count ?? 0) - (allowed[rule]?.count ?? 0);
      const reports = result.reports.filter(({ ruleId }) => excess(ruleId) > 0);
      hidden += result.reports.length - reports.length;
      for (const rule of result.failure ? [] : Object.keys(allowed).filter(isOurs))
        spare += Math.max(0, -excess(rule));
      return { ...result, reports };
    });
    if (hidden > 0) tell(this.#host, "note", `${this.#name} hides ${count(hidden, "problem")}.`);
    if (spare > 0) {
      const advice = 'Run "tenure check --prune-suppressions".';
      tell(this.#host, "note", `${this.#name} counts ${count(spare, "problem")} no longer found. ${advice}`);
    }
    return shown;
  }

  /** Leaves alone the entries of other plugins' rules, and of files that exist and were not checked in full. */
  #update(results: readonly FileResult[]): void {
    const checked = new Map(
      results.filter(({ failure }) => !failure).map((each) => [this.#keyOf(each), countsIn(each)]),
    );
    const files = [...new Set([...this.#entries.keys(), ...checked.keys()])].sort();
    const updated = files.flatMap((file) => {
      const old = this.#entries.get(file) ?? {};
      const found = checked.get(file) ?? (existsSync(path.resolve(this.#host.cwd, file)) ? old : {});
      const rules = [...new Set([...Object.keys(old), ...Object.keys(found)])].sort().flatMap((rule) => {
        const [before, now] = [old[rule]?.count ?? 0, found[rule]?.count ?? 0];
        const count = !isOurs(rule) ? before : this.#mode === "write" ? now : Math.min(before, now);
        return count > 0 ? [[rule, { count }] as const] : [];
      });
      return rules.length > 0 ? [[file, Object.fromEntries(rules)] as const] : [];
    });
    this.#entries.clear();
    for (const [file, counts] of updated) this.#entries.set(file, counts);
    if (updated.length > 0 || existsSync(this.#file)) this.#write();
  }

  #keyOf({ filePath }: FileResult): string {
    return relativePath(this.#host.cwd, filePath);
  }

  #read(): Map<string, Counts> {
    try {
      const entries: unknown = JSON.parse(readText(this.#file));
      const isCount = (entry: unknown): boolean => isRecord(entry) && Number.isInteger(entry.count);
      const isCounts = (rules: unknown): boolean => isRecord(rules) && Object.values(rules).every(isCount);
      if (!isRecord(entries) || !Object.values(entries).every(isCounts))
        throw new Error('It must have the form { "file": { "rule": { "count": 1 } } }.');
      return new Map(Object.entries(entries as Record<string, Counts>));
    } catch (error) {
      throw new Failure(`Cannot read ${this.#name}: ${messageOf(error)}`);
    }
  }

  /** The old file stays whole until the new one is. */
  #write(): void {
    const draft = `${this.#file}.${process.pid}.tmp`;
    try {
      writeFileSync(draft, `${JSON.stringify(Object.fromEntries(this.#entries), undefined, 2)}\n`);
      renameSync(draft, this.#file);
    } catch (error) {
      if (existsSync(draft)) rmSync(draft);
      throw new Failure(`Cannot write ${this.#name}: ${messageOf(error)}`);
    }
  }
}

function isOurs(ruleId: string): boolean {
  return ruleId.startsWith("tenure/");
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function countsIn({ reports }: FileResult): Counts {
  const counts: Counts = {};
  for (const { ruleId } of reports) (counts[ruleId] ??= { count: 0 }).count++;
  return counts;
}
