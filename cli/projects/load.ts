// Opens one project, does a command's work on it, and lets it go. What goes in and comes out is plain data, so that
// this can run in another thread.
import type ts from "typescript";
import { savedScriptOf, type Script } from "../../rules/support/components.js";
import { isSettingsError, NOTICES, worded } from "../../rules/support/notices.js";
import type { Settings } from "../../rules/support/package-settings.js";
import { isScript, isTooLargeToLoad, MAX_FILE_BYTES, sizeOf } from "../../rules/support/source-files.js";
import { CompilerFailure } from "../../src/frontend/compiler/failure.js";
import type { Arguments } from "../arguments.js";
import { Failure } from "../failure.js";
import { TASKS, type TaskName } from "../tasks.js";
import { relativePath } from "../terminal.js";
import type { Project } from "./plan.js";
import { closeProgram, openProgram } from "./programs.js";

export interface Job {
  readonly task: TaskName;
  readonly args: Arguments;
  readonly cwd: string;
  /** The path of the project's config or folder, for messages. */
  readonly name: string;
  readonly project: Project;
  readonly settings: Settings;
}

export interface Outcome<Result = unknown> {
  /** The project's own files, and the unlisted ones that it imports. */
  readonly files: readonly string[];
  /** Those of them that are too large to check. */
  readonly skipped: readonly string[];
  readonly result: Result;
}

export interface LoadedProject {
  readonly program: ts.Program;
  readonly settings: Settings;
  /** The files to check. */
  readonly files: readonly string[];
  readonly sourceOf: (file: string) => ts.SourceFile | undefined;
  /** The path as the user is shown it. */
  readonly nameOf: (file: string) => string;
  /** Maps the files to check, and shows the progress. */
  mapFiles<T>(work: (file: string) => T): T[];
}

export function runJob(job: Job, showProgress: (text: string) => void): Outcome {
  const { project, settings } = job;
  showProgress(`Loading ${job.name}`);
  let program: ts.Program | undefined;
  try {
    const scripts = scriptsOf(project);
    program = openProgram({ ...project, texts: textsOf(project, scripts) });
    const sourceOf = (file: string): ts.SourceFile | undefined =>
      program?.getSourceFile(scripts.get(file)?.name ?? file);
    const nameOf = (file: string): string => relativePath(job.cwd, file);
    const found = [...project.files, ...[...project.unlisted].filter(sourceOf)].sort();
    const skipped = found.filter((file) => sizeOf(file) > MAX_FILE_BYTES);
    const files = found.filter((file) => !skipped.includes(file));
    const mapFiles = <T>(work: (file: string) => T): T[] =>
      files.map((file, index) => {
        showProgress(`Checking ${index + 1}/${files.length} ${nameOf(file)}`);
        return work(file);
      });
    const result = TASKS[job.task]({ program, settings, files, sourceOf, nameOf, mapFiles }, job.args);
    return { files: found, skipped, result };
  } catch (error) {
    if (error instanceof CompilerFailure) throw new Failure(error.message);
    if (!isSettingsError(error)) throw error;
    const reason = error.message;
    throw new Failure(
      `${settings.source}: ${job.task === "check" ? worded(NOTICES.badSettings, { reason }) : reason}`,
    );
  } finally {
    if (program) closeProgram(program);
  }
}

/** The script of each component. */
function scriptsOf({ config, components }: Project): Map<string, Script> {
  const allowsJs = config?.options.allowJs === true;
  const scripts = new Map<string, Script>();
  for (const file of [...components].sort()) {
    const script = isTooLargeToLoad(file) ? undefined : savedScriptOf(file, allowsJs);
    if (script) scripts.set(file, script);
  }
  return scripts;
}

/** The root files whose text is not what the disk has. */
function textsOf({ config, extraRoots }: Project, scripts: Map<string, Script>): Map<string, string> {
  const large = [...(config?.files ?? []), ...extraRoots].filter(isTooLargeToLoad);
  return new Map([
    ...large.filter(isScript).map((file) => [file, ""] as const),
    ...[...scripts.values()].map(({ name, text }) => [name, text] as const),
  ]);
}
