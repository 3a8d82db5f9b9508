// Ordinary mistakes in examples/billing. The list was fixed before the rules were first run on it, so it measures
// them only as long as nothing is added, dropped or reworded. Each edit replaces text that stands once in its file.

export interface Mistake {
  readonly name: string;
  readonly file: string;
  readonly edits: readonly (readonly [from: string, to: string])[];
}

const mistake = (file: string, name: string, ...edits: [string, string][]): Mistake => ({
  name,
  file,
  edits,
});

export const MISTAKES = [
  mistake(
    "database.ts",
    "the client is released only on success",
    ["      return result;\n", "      client.release();\n      return result;\n"],
    [" finally {\n      client.release();\n    }", ""],
  ),
  mistake("database.ts", "there is no ROLLBACK", ['      await client.query("ROLLBACK");\n', ""]),
  mistake("database.ts", "BEGIN comes before the try", [
    '    try {\n      await client.query("BEGIN");\n',
    '    await client.query("BEGIN");\n    try {\n',
  ]),
  mistake("database.ts", "the client is also released in the catch", [
    "      throw error;\n",
    "      client.release(true);\n      throw error;\n",
  ]),
  mistake("database.ts", "COMMIT is sent to the pool", [
    'client.query("COMMIT")',
    'this.pool.query("COMMIT")',
  ]),

  mistake("journals.ts", "a cached journal is handed out without clone()", [
    "return cached.clone();",
    "return cached;",
  ]),
  mistake("journals.ts", "a new journal is cached and handed out without clone()", [
    "return journal.clone();",
    "return journal;",
  ]),
  mistake("journals.ts", "evict() does not release", [
    "    const journal = this.#open.get(tenant);\n    this.#open.delete(tenant);\n    await journal?.release();\n",
    "    this.#open.delete(tenant);\n",
  ]),
  mistake("journals.ts", "evict() leaves the released journal in the cache", [
    "    this.#open.delete(tenant);\n    await journal?.release();\n",
    "    await journal?.release();\n",
  ]),
  mistake("journals.ts", "close() only clears the map", [
    "    for (const journal of this.#open.values()) await journal.release();\n",
    "",
  ]),
  mistake("journals.ts", "making room calls the public evict(), which locks again", [
    "      this.#open.delete(tenant);\n      await oldest.release();\n",
    "      if (oldest.isLive) await this.evict(tenant);\n",
  ]),
  mistake("journals.ts", "of() takes no lock, so two callers both open the file", [
    "    using _guard = await this.#lock.lock();\n    const cached",
    "    const cached",
  ]),

  mistake("prices.ts", "a price is set under the read lock", [
    "    using tariff = await this.#tariff.write();\n    await this.database.rows(\n",
    "    using tariff = await this.#tariff.read();\n    await this.database.rows(\n",
  ]),
  mistake("prices.ts", "the discounts are sorted in place under the read lock", [
    "tariff.value.discounts.find(",
    "tariff.value.discounts.sort((a, b) => b.from - a.from).find(",
  ]),
  mistake("prices.ts", "an unknown item reloads the prices under the read lock", [
    "    const cents = tariff.value.cents.get(item);\n",
    "    if (!tariff.value.cents.has(item)) await this.load();\n    const cents = tariff.value.cents.get(item);\n",
  ]),

  mistake("accounts.ts", "a guard is declared with const", [
    "    using _guard = await this.#tenants.lock(tenant);\n    await this.database.transaction((tx)",
    "    const _guard = await this.#tenants.lock(tenant);\n    await this.database.transaction((tx)",
  ]),
  mistake("accounts.ts", "a promise is returned from under the lock without await", [
    "return await balanceOf(",
    "return balanceOf(",
  ]),
  mistake("accounts.ts", "refund() takes no lock", [
    "    using _held = await this.#tenants.lock(tenant);\n",
    "",
  ]),
  mistake("accounts.ts", "what was spent is read before the lock is taken", [
    "    using _guard = await this.#tenants.lock(tenant);\n    const spent = this.#spent.get(tenant) ?? 0;\n",
    "    const spent = this.#spent.get(tenant) ?? 0;\n    using _guard = await this.#tenants.lock(tenant);\n",
  ]),
  mistake("accounts.ts", "transfer() locks the two tenants in the order given", [
    "    using _both = await this.#tenants.lockAll([from, to]);\n",
    "    using _from = await this.#tenants.lock(from);\n    using _to = await this.#tenants.lock(to);\n",
  ]),
  mistake("accounts.ts", "remove() calls balance(), which locks the same tenant", [
    "const left = await balanceOf(this.database, tenant);",
    "const left = await this.balance(tenant);",
  ]),
  mistake("accounts.ts", "a journal is declared with const", ["await using journal =", "const journal ="]),
  mistake("accounts.ts", "the write to a journal is not awaited", [
    "await journal.value.appendFile(",
    "void journal.value.appendFile(",
  ]),
  mistake("accounts.ts", "a transaction queries the pool instead of its own client", [
    'await tx.rows("INSERT INTO outbox',
    'await this.database.rows("INSERT INTO outbox',
  ]),

  mistake("outbox.ts", "stop() leaves the interval running", ["    clearInterval(this.#timer);\n", ""]),
  mistake("outbox.ts", "an early return keeps the permit", [
    "    try {\n      await this.mailer.send(",
    '    if (text === "") return;\n    try {\n      await this.mailer.send(',
  ]),

  mistake("service.ts", "stop() does not close the journals", ["      await this.#journals.close();\n", ""]),
  mistake("main.ts", "the service is stopped only on success", [
    "  try {\n    await service.start();\n    await trade(service);\n  } finally {\n    await service.stop();\n  }\n",
    "  await service.start();\n  await trade(service);\n  await service.stop();\n",
  ]),
];
