interface Module {
  _malloc(size: number): number;
  _free(pointer: number): void;
  _decode(pointer: number): number;
  HEAPU8: Uint8Array;
}

interface Exports {
  memory: WebAssembly.Memory;
  malloc(size: number): number;
  free(pointer: number): void;
  run(): void;
}

export async function bodyUnreadOnFailure(url: string) {
  const response = await fetch(url); //~ no-leak
  if (!response.ok) throw new Error("Failed");
  return response.json();
}

export async function bodyNeverRead(url: string) {
  return (await fetch(url)).status; //~ no-leak
}

export async function bodyReadOrCancelled(url: string) {
  const response = await fetch(url);
  if (response.ok) return response.text();
  await response.body?.cancel();
}

export async function bodyHandedOn(url: string) {
  return await fetch(url);
}

export async function noBody(url: string) {
  return (await fetch(url, { method: "HEAD" })).ok;
}

export function urlNeverRevoked(blob: Blob) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blob); //~ no-leak
  link.click();
}

export function urlOnlyOpened(blob: Blob) {
  window.open(URL.createObjectURL(blob)); //~ no-leak
}

export function urlHandedOn(blob: Blob) {
  return URL.createObjectURL(blob);
}

export function heapAcrossACall(module: Module) {
  const heap = module.HEAPU8;
  module._decode(0);
  return heap[0]; //~ no-use-after-release
}

export function viewAcrossMalloc(wasm: Exports) {
  const view = new Uint8Array(wasm.memory.buffer);
  const pointer = wasm.malloc(8);
  try {
    view[pointer] = 1; //~ no-use-after-release
  } finally {
    wasm.free(pointer);
  }
}

export function viewAcrossAnExport(wasm: Exports) {
  const view = new Uint8Array(wasm.memory.buffer, 0, 8);
  wasm.run();
  return view[0]; //~ no-use-after-release
}

export function heapTakenAgain(module: Module) {
  module.HEAPU8[0] = 1;
  module._decode(0);
  return module.HEAPU8[0];
}
