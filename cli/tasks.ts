// What each command does with one loaded project. A result holds no node or type, as it outlives the program.
import { lineOf } from "../src/base/finding.js";
import { lockGraph } from "../src/driver/lock-graph.js";
import type { Arguments } from "./arguments.js";
import type { Arrow } from "./formats/lock-graph.js";
import { lintFile } from "./lint-file.js";
import type { LoadedProject } from "./projects/load.js";
import { pathOf, type FileResult } from "./report.js";
import { untypedImports } from "./untyped-imports.js";

export const TASKS = { check, locks };

export type TaskName = keyof typeof TASKS;
export type ResultOf<Name extends TaskName> = ReturnType<(typeof TASKS)[Name]>;

function check(project: LoadedProject, { strict }: Arguments): (FileResult & { untyped: string[] })[] {
  return project.mapFiles((file) => ({
    ...lintFile(project, file, strict),
    untyped: untypedImports(project.program, project.sourceOf(file)),
  }));
}

function locks({ program, settings, files, nameOf }: LoadedProject): Arrow[] {
  const asked = new Set(files);
  return lockGraph(program, settings.value).edges.flatMap(({ from, to, span, inCycle }) => {
    const file = pathOf(span.file);
    // Half a cycle would mislead, so cycles are shown whole, whichever files were asked for.
    if (!inCycle && !asked.has(file)) return [];
    const [first, second] = [
      { id: from.id, name: from.name },
      { id: to.id, name: to.name },
    ];
    return { from: first, to: second, inCycle, place: `${nameOf(file)}:${lineOf(span)}` };
  });
}
