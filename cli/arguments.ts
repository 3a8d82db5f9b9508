import { parseArgs } from "node:util";
import { Failure } from "./failure.js";

const SHARED = {
  format: { type: "string", short: "f" },
  project: { type: "string", short: "p" },
  settings: { type: "string" },
  jobs: { type: "string", short: "j" },
  help: { type: "boolean", short: "h" },
} as const;

const EXPLAIN = { ...SHARED, strict: { type: "boolean" }, verbose: { type: "boolean" } } as const;
const COVERAGE = { ...EXPLAIN, model: { type: "string" } } as const;

const CHECK = {
  ...SHARED,
  strict: { type: "boolean" },
  shard: { type: "string" },
  "suppress-all": { type: "boolean" },
  "prune-suppressions": { type: "boolean" },
  "suppressions-location": { type: "string" },
} as const;

/** The first format of each command is its default. */
export const COMMANDS = {
  check: { flags: CHECK, formats: ["text", "json", "sarif"] },
  coverage: { flags: COVERAGE, formats: ["text", "json"] },
  explain: { flags: EXPLAIN, formats: ["text"] },
  locks: { flags: SHARED, formats: ["mermaid", "dot"] },
} as const;

export const USAGE = `Usage: tenure <command> [paths] [options]

Commands:
  check                Report use after release, leaks, escapes, deadlocks and unexplained unsafe calls
  coverage             List the resources and locks that were followed, and what was not understood
  explain <file:line>  Tell what is known of that line, and why it is or is not reported
  locks                Print the order in which locks are taken, with cycles marked

Paths are files or folders. The default is the current folder.

Options:
  -f, --format <name>    check: text (default), json or sarif; coverage: text (default) or json;
                         locks: mermaid (default) or dot
      --strict           Use the strict config. It does not apply to locks
  -p, --project <file>   Use this tsconfig instead of the nearest one
      --settings <file>  Read settings from this JSON file instead of the "tenure" key of package.json
  -j, --jobs <n>         Work on at most n projects at once. The default is the number of cores
  -h, --help             Print this help
  -v, --version          Print the version

Options of check:
      --shard <i/n>                   Check only share i of n, counting from 1
      --suppress-all                  Record today's reports in eslint-suppressions.json, which hides them
      --prune-suppressions            Drop from that file the reports that are gone
      --suppressions-location <file>  Use this file instead

Options of coverage and explain:
      --verbose       coverage: list every site; explain: print the function as the analyser sees it
      --model <name>  coverage: print a starter model for this type, function or package

Exit code: 0 for no reports, 1 for reports, 2 if something could not be checked.
`;

export type CommandName = keyof typeof COMMANDS;

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly total: number;
}

export interface Arguments {
  readonly command: CommandName;
  readonly paths: readonly string[];
  readonly format: string;
  readonly strict: boolean;
  readonly verbose: boolean;
  /** What to print a starter model for. */
  readonly model: string | undefined;
  /** The line to explain, in the only one of the `paths`. */
  readonly line: number | undefined;
  readonly shard: Shard | undefined;
  readonly jobs: number | undefined;
  /** What to do with the baseline. */
  readonly suppressions: "honour" | "write" | "prune";
  readonly suppressionsLocation: string | undefined;
  readonly project: string | undefined;
  readonly settings: string | undefined;
}

export function parseArguments([command, ...args]: readonly string[]): Arguments | "help" | "version" {
  if (command === "--help" || command === "-h" || command === "help") return "help";
  if (command === "--version" || command === "-v") return "version";
  if (!isCommand(command)) {
    const problem = command === undefined ? "No command was given" : `There is no command "${command}"`;
    throw new Failure(`${problem}. Use check, coverage, explain or locks, or see "tenure --help".`);
  }
  const { flags, formats } = COMMANDS[command];
  const { values, positionals, tokens } = parseArgs({ args, options: flags, strict: false, tokens: true });
  for (const token of tokens) {
    if (token.kind === "option") checkFlag(command, token);
  }
  if (values.help) return "help";
  const text = (name: string): string | undefined => values[name]?.toString();
  const format = text("format") ?? formats[0];
  if (!formats.some((known) => known === format)) {
    throw new Failure(`"tenure ${command}" has no format "${format}". Use one of: ${formats.join(", ")}.`);
  }
  const strict = values.strict === true;
  return {
    command,
    ...(command === "explain" ? parseLine(positionals) : { paths: positionals, line: undefined }),
    format,
    strict,
    verbose: values.verbose === true,
    model: text("model"),
    shard: parseShard(text("shard")),
    jobs: parseJobs(text("jobs")),
    suppressions: values["suppress-all"] ? "write" : values["prune-suppressions"] ? "prune" : "honour",
    suppressionsLocation: text("suppressions-location"),
    project: text("project"),
    settings: text("settings"),
  };
}

function isCommand(name: string | undefined): name is CommandName {
  return name !== undefined && Object.hasOwn(COMMANDS, name);
}

/** A column may follow, as in a report, and is ignored. */
function parseLine(positionals: readonly string[]): Pick<Arguments, "paths" | "line"> {
  const [, file, line] =
    (positionals.length === 1 && /^(.+?):([1-9]\d*)(?::\d+)?:?$/.exec(positionals[0] ?? "")) || [];
  if (file !== undefined) return { paths: [file], line: Number(line) };
  const given = positionals.length > 0 ? ` It was given "${positionals.join(" ")}".` : "";
  throw new Failure(`"tenure explain" takes one FILE:LINE, such as src/pool.ts:12.${given}`);
}

function parseShard(text: string | undefined): Shard | undefined {
  if (text === undefined) return undefined;
  const [index = 0, total = 0] = /^\d{1,6}\/\d{1,6}$/.test(text) ? text.split("/").map(Number) : [];
  if (index >= 1 && index <= total) return { index, total };
  throw new Failure(`--shard takes I/N, with I from 1 to N, such as 2/4. It was given "${text}".`);
}

function parseJobs(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new Failure(`--jobs takes a whole number from 1 up. It was given "${text}".`);
}

function checkFlag(command: CommandName, flag: { name: string; rawName: string; value?: string }): void {
  const type = Object.entries(COMMANDS[command].flags).find(([name]) => name === flag.name)?.[1].type;
  if (type === undefined)
    throw new Failure(`"tenure ${command}" has no option ${flag.rawName}. See "tenure --help".`);
  if (type === "boolean" && flag.value !== undefined) throw new Failure(`${flag.rawName} takes no value.`);
  if (type === "string" && (!flag.value || flag.value.startsWith("--")))
    throw new Failure(`${flag.rawName} needs a value.`);
}
