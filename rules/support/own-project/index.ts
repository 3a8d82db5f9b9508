// Where the parser gives no program that the analyser can use, the plugin opens the file's project itself. This needs
// the API of TypeScript 5 or 6.
import type ts from "typescript";
import { Layout, type Plan } from "./layout.js";
import { OpenProject } from "./open-project.js";

/** A lint run goes folder by folder, so it seldom comes back to a project after this many others. */
const MOST_OPEN = 6;
/** After a pause this long, the linter is taken to be an editor's, and files may have been saved meanwhile. */
const PAUSE_MS = 1000;

/** Least recently used first. */
const projects = new Map<string, OpenProject>();
let run = newRun();

/** A stretch of linting during which the disk is taken not to change. */
function newRun(): { layout: Layout; linted: Set<string>; current: WeakSet<Plan>; lastAt: number } {
  return { layout: new Layout(), linted: new Set(), current: new WeakSet(), lastAt: Date.now() };
}

/** Nothing, for JavaScript that nobody expects to be checked: a tool's config, or that of a project without `allowJs`. */
export function openOwnProject(
  fileName: string,
  text: string,
): { program: ts.Program; file: ts.SourceFile } | undefined {
  if (run.linted.has(fileName) || Date.now() - run.lastAt > PAUSE_MS) run = newRun();
  run.linted.add(fileName);
  try {
    for (const plan of run.layout.plansFor(fileName)) {
      const opened = projectFor(plan).with(fileName, text);
      if (opened) return opened;
    }
    return undefined;
  } finally {
    run.lastAt = Date.now();
  }
}

function projectFor(plan: Plan): OpenProject {
  let project = projects.get(plan.key);
  if (!project || !run.current.has(plan)) {
    const signature = OpenProject.signatureOf(plan);
    if (project?.signature === signature) project.refresh();
    else project = new OpenProject(plan, signature);
    run.current.add(plan);
  }
  projects.delete(plan.key);
  projects.set(plan.key, project);
  for (const key of [...projects.keys()].slice(0, -MOST_OPEN)) projects.delete(key);
  return project;
}
