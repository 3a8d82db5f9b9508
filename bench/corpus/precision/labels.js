// A label gives the verdict on one report, and the reason. Each package has a file of them. They are model-labelled.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const LABELS = fileURLToPath(new URL("../labels", import.meta.url));
export const VERDICTS = ["fix", "harmless", "false"];

/** Holds no message and no column, so that a label outlives a change of wording. */
export function keyOf({ file, line, rule }) {
  return `${file}:${line} ${rule}`;
}

export function labelFile(name, folder = LABELS) {
  return path.join(folder, `${name.replace("@", "").replaceAll("/", "-")}.json`);
}

/** The labels by key. One with an empty verdict is still to be filled in. */
export function readLabels(name, folder) {
  const file = labelFile(name, folder);
  const labels = fs.existsSync(file) ? readJson(file) : {};
  for (const [key, { verdict, reason }] of Object.entries(labels)) {
    if (verdict !== "" && !(VERDICTS.includes(verdict) && reason)) {
      throw new Error(`${file}: "${key}" needs a verdict (${VERDICTS.join(", ")}) and a reason.`);
    }
  }
  return labels;
}

export function writeLabels(name, labels, folder) {
  const file = labelFile(name, folder);
  const entries = Object.entries(labels).sort(([a], [b]) => a.localeCompare(b, "en", { numeric: true }));
  if (entries.length === 0) return fs.rmSync(file, { force: true });
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, `${JSON.stringify(Object.fromEntries(entries), null, 2)}\n`);
}

/** Adds an empty label for each new report, and drops those of reports that are gone, unless they say `fix`. */
export function updated(labels, reports) {
  const kept = Object.entries(labels).filter(([, { verdict }]) => verdict === "fix");
  const current = reports.map(keyOf).map((key) => [key, labels[key] ?? { verdict: "", reason: "" }]);
  return Object.fromEntries([...kept, ...current]);
}

export function readJson(file) {
  const text = fs.readFileSync(file, "utf8");
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new Error(`${file} is not JSON: ${error.message}`, { cause: error });
  }
}
