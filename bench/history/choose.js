import { BUGS } from "./bugs.js";

/** Every third bug is set aside, so that no change is made to fit it. */
export function isSetAside(bug) {
  return BUGS.indexOf(bug) % 3 === 2;
}

/** The bugs of one part of the list. A name is a package's, or `package@version` with the earlier version. */
export function chooseBugs(names, setAside) {
  const isNamed = (bug, name) => name === bug.name || name === `${bug.name}@${bug.before.version}`;
  const part = BUGS.filter((bug) => isSetAside(bug) === setAside);
  for (const name of names) {
    if (part.some((bug) => isNamed(bug, name))) continue;
    if (!BUGS.some((bug) => isNamed(bug, name))) throw new Error(`The history has no bug in ${name}.`);
    throw new Error(setAside ? `${name} is not set aside.` : `${name} is set aside, and needs --set-aside.`);
  }
  return part.filter((bug) => names.length === 0 || names.some((name) => isNamed(bug, name)));
}
