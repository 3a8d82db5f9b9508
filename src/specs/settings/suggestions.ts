// What the author of a bad entry probably meant.

/** The candidate that is a slip of the fingers away from the word, if there is one. */
export function nearMiss(word: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let limit = Math.max(1, Math.floor(word.length / 3));
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) > limit) continue;
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase());
    if (distance <= limit) [best, limit] = [candidate, distance - 1];
  }
  return best;
}

/** Counts insertions, deletions, replacements and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  const rows: number[][] = [];
  const at = (i: number, j: number): number => (i === 0 || j === 0 ? i + j : (rows[i]?.[j] ?? 0));
  for (let i = 1; i <= a.length; i++) {
    const row: number[] = (rows[i] = []);
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        at(i - 1, j) + 1,
        at(i, j - 1) + 1,
        at(i - 1, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1),
        swapped ? at(i - 2, j - 2) + 1 : Infinity,
      );
    }
  }
  return at(a.length, b.length);
}

/** From the way JavaScript spells a thing to the way a model does. */
const RESPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/^\s+|\s+$/g, ""],
  [/\\/g, "/"],
  [/^constructor$/, "new"],
  [/^\[?Symbol\.(\w+)\]?(\(\))?$/, "[$1]"],
  [/(?<=.)(\(.*\)|<.*>)$/, ""],
  [/^(?:\.\.\.|\$(?=\d))/, ""],
  [/^(?:args|arguments)\[(\d+)\]/, "$1"],
  [/^(?:(?:args|arguments)\[-1\]|-1)/, "last"],
  [/(?<=.)\[\*?\]/g, ".*"],
  [/(?<=.)\[["']?(\w+)["']?\]/g, ".$1"],
  [/\??\.+/g, "."],
  [/\.$/, ""],
  [/^.*\.(?=[^.]+$)/, ""],
];

/** The first respelling of the text that has the form, if there is one. */
export function respelled(text: string, form: RegExp): string | undefined {
  for (const [pattern, replacement] of RESPELLINGS) {
    text = text.replace(pattern, replacement);
    if (form.test(text)) return text;
  }
  return undefined;
}

export function didYouMean(suggestion: unknown): string {
  return suggestion === undefined ? "" : ` Did you mean ${JSON.stringify(suggestion)}?`;
}
