// Does one task on every project that the arguments name.
import { isToolConfig, MAX_FILE_BYTES } from "../../rules/support/source-files.js";
import type { Arguments } from "../arguments.js";
import { settingsFor } from "../settings.js";
import type { ResultOf, TaskName } from "../tasks.js";
import { count, relativePath, showProgress, tell, type Host } from "../terminal.js";
import type { Job, Outcome } from "./load.js";
import { planProjects, type Project } from "./plan.js";
import { shardOf } from "./shards.js";
import { runJobs } from "./threads.js";

/** A file that several projects import is among the `files` of only the first. */
export async function survey<Name extends TaskName>(
  task: Name,
  args: Arguments,
  host: Host,
): Promise<Outcome<ResultOf<Name>>[]> {
  const planned = planProjects(args, host);
  const projects = args.shard ? shardOf(planned, args.shard) : planned;
  const outcomes = await runJobs(
    projects.map((project) => jobFor(task, project, args, host)),
    args.jobs,
    host,
  );
  showProgress(host, "");
  const unclaimed = new Set(projects.flatMap(({ files, unlisted }) => [...files, ...unlisted]));
  const claimed = outcomes.map(({ files, skipped, result }) => ({
    files: files.filter((file) => unclaimed.delete(file)),
    skipped,
    result: result as ResultOf<Name>,
  }));
  for (const file of new Set(outcomes.flatMap(({ skipped }) => skipped)))
    tell(
      host,
      "note",
      `Skipped ${relativePath(host.cwd, file)}, which is larger than ${MAX_FILE_BYTES / 1e6} MB.`,
    );
  noteLeftOut(host, [...unclaimed]);
  return claimed;
}

/** The results of a task that has one for each file, in the order of the files' paths. */
export function byFile<Result extends { filePath: string }>(
  outcomes: readonly Outcome<Result[]>[],
): Result[] {
  const own = outcomes.flatMap(({ files, result }) => {
    const claimed = new Set(files);
    return result.filter(({ filePath }) => claimed.has(filePath));
  });
  return own.sort((a, b) => (a.filePath < b.filePath ? -1 : 1));
}

function jobFor(task: TaskName, project: Project, args: Arguments, host: Host): Job {
  const { cwd } = host;
  const name = relativePath(cwd, project.config?.path ?? project.folder);
  if (!project.config)
    tell(host, "note", `No tsconfig.json covers ${name}, so default compiler options are used.`);
  return { task, args, cwd, name, project, settings: settingsFor(cwd, project.folder, args.settings) };
}

function noteLeftOut(host: Host, leftOut: readonly string[]): void {
  const missed = leftOut.filter((file) => !isToolConfig(file));
  const [example] = missed;
  if (example === undefined) return;
  const files = `${count(missed.length, "file")} that no tsconfig includes, such as ${relativePath(host.cwd, example)}`;
  tell(host, "note", `Left out ${files}. Name a file to check it.`);
}
