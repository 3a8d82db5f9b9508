import type ts from "typescript";
import { isToolConfig } from "../../rules/support/notices.js";
import type { Arguments } from "../arguments.js";
import { settingsFor, type Settings } from "../settings.js";
import { count, relativePath, showProgress, tell, type Host } from "../terminal.js";
import { planProjects } from "./plan.js";
import { closeProgram, openProgram } from "./programs.js";

export interface LoadedProject {
  readonly program: ts.Program;
  readonly settings: Settings;
  /** The files to check, none of which an earlier project had. */
  readonly files: readonly string[];
}

/** Loads one project at a time, so that only one program is in memory. */
export function* loadProjects(args: Arguments, host: Host): Generator<LoadedProject> {
  const projects = planProjects(args, host);
  const listed = new Set(projects.flatMap(({ files }) => [...files]));
  const leftOut = new Set(
    projects.flatMap(({ unlisted }) => [...unlisted].filter((file) => !listed.has(file))),
  );
  for (const project of projects) {
    const name = relativePath(host.cwd, project.config?.path ?? project.folder);
    if (!project.config)
      tell(host, "note", `No tsconfig.json covers ${name}, so default compiler options are used.`);
    showProgress(host, `Loading ${name}`);
    const settings = settingsFor(host.cwd, project.folder, args.settings);
    const program = openProgram(project);
    try {
      const imported = [...project.unlisted].filter(
        (file) => program.getSourceFile(file) && leftOut.delete(file),
      );
      yield { program, settings, files: [...project.files, ...imported].sort() };
    } finally {
      closeProgram(program);
    }
  }
  const missed = [...leftOut].filter((file) => !isToolConfig(file));
  const [example] = missed;
  if (example !== undefined) {
    const files = `${count(missed.length, "file")} that no tsconfig includes, such as ${relativePath(host.cwd, example)}`;
    tell(host, "note", `Left out ${files}. Name a file to check it.`);
  }
}
