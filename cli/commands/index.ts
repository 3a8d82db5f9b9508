export { check } from "./check.js";
export { coverage } from "./coverage.js";
export { explain } from "./explain.js";
export { locks } from "./locks.js";
