// One whole lint run, in a process of its own. Prints what it cost.
import { text } from "node:stream/consumers";
import { cpuTime, liveMegabytes } from "../support/compare.js";
import { assertChecked, eslintFor } from "./eslint.js";

const { contender, folder, files } = JSON.parse(await text(process.stdin));
const eslint = await eslintFor(contender, folder);
assertChecked(await eslint.lintFiles(files));
const cost = { seconds: cpuTime() / 1000, megabytes: process.resourceUsage().maxRSS / 1024 };
// The parser still holds the program, and so the checker and the analyser hold all that they have learnt.
console.log(JSON.stringify({ ...cost, live: liveMegabytes() }));
