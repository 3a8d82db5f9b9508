// What importing a single name from `tenure` adds to a browser bundle.
import { bundle, MUTEX_BUDGET } from "./support/bundle-size.js";

console.log("Bundle size, minified and gzipped");
for (const name of ["Mutex", "KeyedMutex", "RwLock", "Semaphore", "Owned", "Arc", "WorkQueue"]) {
  const { bytes } = await bundle(name);
  const verdict = ` (target: at most ${MUTEX_BUDGET}, ${bytes <= MUTEX_BUDGET ? "met" : "MISSED"})`;
  console.log(`  ${name}: ${bytes} bytes${name === "Mutex" ? verdict : ""}`);
}
