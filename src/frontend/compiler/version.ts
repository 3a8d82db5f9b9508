/** Says why the analyser cannot run on this version of the `typescript` package, if it cannot. */
export function unfitTypeScript(version: string): string | undefined {
  const major = Number.parseInt(version, 10);
  if (major === 5 || major === 6) return undefined;
  const cure =
    major < 5
      ? "Upgrade it: npm install --save-dev typescript@6"
      : "Keep that compiler under another name, and alias `typescript` to the last version with this API: " +
        "npm install --save-dev @typescript/native@npm:typescript@7 typescript@npm:@typescript/typescript6";
  return `Tenure needs version 5 or 6 of the package \`typescript\`, and found ${version}. ${cure}`;
}
