// Measures the reach on one subject, in a process of its own.
import { load } from "../load.js";
import { answer } from "../processes.js";
import { measureReach } from "./measure.js";

await answer((subject) => ({ sites: measureReach(load(subject)) }));
