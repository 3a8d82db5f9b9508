export { applyEdits, findAll, lineAt } from "../../support/syntax.js";
