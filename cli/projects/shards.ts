// Deals the files out to shards. The deal depends only on the files' paths, so every machine makes the same one, and
// each file goes to exactly one shard. A project's program is the same in every shard that has some of its files.
import type { Shard } from "../arguments.js";
import type { Project } from "./plan.js";

/** Some files of one project, which go to the same shard. */
interface Piece {
  readonly files: readonly string[];
  /** How many of them are sure to be checked. */
  readonly weight: number;
}

export function shardOf(projects: readonly Project[], { index, total }: Shard): Project[] {
  const shards = Array.from({ length: total }, () => ({ weight: 0, pieces: [] as Piece[] }));
  for (const piece of piecesOf(projects, total).sort((a, b) => b.weight - a.weight)) {
    const lightest = shards.reduce((best, shard) => (shard.weight < best.weight ? shard : best));
    lightest.pieces.push(piece);
    lightest.weight += piece.weight;
  }
  const share = new Set(shards[index - 1]?.pieces.flatMap(({ files }) => files));
  const shared = (files: Set<string>): Set<string> => new Set([...files].filter((file) => share.has(file)));
  return projects
    .map((project) => ({ ...project, files: shared(project.files), unlisted: shared(project.unlisted) }))
    .filter(({ files, unlisted }) => files.size + unlisted.size > 0);
}

/** Each piece of a project has to load all of it, so only a project of well over one share is cut. */
function piecesOf(projects: readonly Project[], total: number): Piece[] {
  const perShard = Math.max(1, projects.reduce((sum, { files }) => sum + files.size, 0) / total);
  const undealt = new Set(projects.flatMap(({ unlisted }) => [...unlisted]));
  return projects.flatMap(({ files, unlisted }) => {
    const parts = Math.max(1, Math.round(files.size / perShard));
    const own = [...files].sort();
    const imported = [...unlisted].filter((file) => undealt.delete(file)).sort();
    return Array.from({ length: parts }, (_, part) => {
      const cut = (all: string[]): string[] =>
        all.slice(Math.floor((all.length * part) / parts), Math.floor((all.length * (part + 1)) / parts));
      return { files: [...cut(own), ...cut(imported)], weight: cut(own).length };
    });
  });
}
