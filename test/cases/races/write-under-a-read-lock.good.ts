import { RwLock } from "tenure";

const banned = new RwLock({ words: ["spam"] });

export async function ban(word: string): Promise<void> {
  using guard = await banned.write();
  guard.value.words.push(word);
}
