// What a text of SQL does to the transaction of the connection that runs it.
import type { MemberModel } from "../../specs/model.js";

const COMMENT_OR_STRING = /--.*|\/\*[^]*?\*\/|'[^']*'|\$(\w*)\$[^]*?\$\1\$/g;
const BEGINS =
  /^(?:begin(?:$|\s+(?:work|transaction|isolation|read|deferrable|not\s+deferrable)\b)|start\s+transaction\b)/;
const COMMITS = /^(?:commit\b(?!\s+prepared)|end(?:\s+(?:work|transaction))?$|prepare\s+transaction\b)/;
const ROLLS_BACK = /^(?:rollback|abort)\b(?!\s+prepared|(?:\s+(?:work|transaction))?\s+to\b)/;

/** The last statement that begins or ends a transaction decides. A savepoint does neither. */
export function transitionOfSql(text: string): MemberModel | undefined {
  const statements = text.replace(COMMENT_OR_STRING, " ").toLowerCase().split(";");
  for (const statement of statements.map((each) => each.trim()).reverse()) {
    if (BEGINS.test(statement)) return { begins: "this" };
    if (COMMITS.test(statement)) return { commits: "this" };
    if (ROLLS_BACK.test(statement)) return { rollsBack: "this" };
  }
  return undefined;
}
