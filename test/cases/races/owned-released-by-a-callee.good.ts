import { Owned } from "tenure";

const now = (task: () => void): void => task();

function finish(page: Owned<number>, isLast: boolean): void {
  if (isLast) page.release();
}

export function inACallback(): number {
  const page = Owned.of(1, console.log);
  const { value } = page;
  now(() => page.release());
  return value;
}

export function sometimes(isLast: boolean): void {
  const page = Owned.of(1, console.log);
  finish(page, isLast);
  if (!isLast) page.release();
}
