// What a host function returns is disposed: QuickJSUseAfterFree. The cure is name.dup().
import type { QuickJSContext } from "quickjs-emscripten";

export function greet(vm: QuickJSContext): void {
  const name = vm.newString("x");
  using getName = vm.newFunction("getName", () => name); //~ no-use-after-release
  vm.setProp(vm.global, "getName", getName);
  vm.evalCode("getName()").dispose();
  name.dispose();
}
