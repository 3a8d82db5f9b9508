/** Whether this version of the `typescript` package is the native compiler, which runs in a process of its own. */
export function isNative(version: string): boolean {
  return Number.parseInt(version, 10) >= 7;
}

/** Says why the analyser cannot run on this version of the `typescript` package, if it cannot. */
export function unfitTypeScript(version: string): string | undefined {
  const [major = 0, minor = 0] = version.split(".").map((part) => Number.parseInt(part, 10));
  // Version 7.0 has no API.
  if (major === 5 || major === 6 || (major === 7 && minor > 0)) return undefined;
  const cure = "Run: npm install --save-dev typescript@7";
  return `Tenure needs version 5 or 6 of the package \`typescript\`, or 7 from 7.1 on, and found ${version}. ${cure}`;
}
