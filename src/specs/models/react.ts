// React 16.8 to 19. An effect runs again when its dependencies change, and for each mount. Only the
// function that it returns runs in between, so that must release what the effect acquired.
import type { Model } from "../model.js";
import { each } from "./entries.js";

export const react: Model = {
  name: "react",
  from: ["react"],
  functions: each(["useEffect", "useLayoutEffect", "useInsertionEffect"], { cleansUp: ["0"] }),
};
