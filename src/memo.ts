import { cached } from "./collections.js";
import type { Project } from "./project.js";

/** Remembers a function's answer for each project and key. It must not depend on an unfinished summary. */
export function memo<K, V>(compute: (project: Project, key: K) => V): (project: Project, key: K) => V {
  const byProject = new WeakMap<Project, Map<K, V>>();
  return (project, key) => {
    const answers = cached(byProject, project, () => new Map<K, V>());
    return cached(answers, key, () => compute(project, key));
  };
}

/** One value for each project. */
export function perProject<V>(make: (project: Project) => V): (project: Project) => V {
  const values = new WeakMap<Project, V>();
  return (project) => cached(values, project, () => make(project));
}
