// A billing service over PostgreSQL, with no tags: `npm run example -- billing postgres://localhost/scratch`.
// It makes the tables `accounts`, `prices` and `outbox` in that database.
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { assertNoDeadlocks, assertNoLeaks, trackLeaks, validateLocks } from "tenure/debug";
import { BillingService } from "./service.js";

const TENANTS = ["north", "south", "east", "west"];

async function trade({ accounts, prices }: BillingService): Promise<void> {
  await prices.set("seat", 10);
  await Promise.all(TENANTS.map((tenant) => accounts.deposit(tenant, 1000)));
  const orders = TENANTS.flatMap((tenant) => [
    ...Array.from({ length: 5 }, () => accounts.charge(tenant, "seat", 10)),
    ...TENANTS.map((other) => accounts.transfer(tenant, other, 25)),
    accounts.charge(tenant, "seat", 1000),
  ]);
  const refused = (await Promise.allSettled(orders)).filter(({ status }) => status === "rejected");
  console.log(`${refused.length} of ${orders.length} orders were refused.`);
  await accounts.refund("north", 90);
  for (const tenant of TENANTS) {
    console.log(`${tenant} spent ${accounts.spent(tenant)}, and has ${await accounts.balance(tenant)}.`);
    await accounts.remove(tenant);
  }
}

async function run(connectionString: string, folder: string): Promise<void> {
  let receipts = 0;
  const mailer = { send: () => sleep(1).then(() => void receipts++) };
  const service = new BillingService({ postgres: { connectionString }, folder, mailer, log: console });
  try {
    await service.start();
    await trade(service);
  } finally {
    await service.stop();
  }
  console.log(`${receipts} receipts were sent.`);
}

const [url] = process.argv.slice(2);
if (url === undefined) {
  console.error("Usage: npm run example -- billing POSTGRES_URL");
  process.exit(2);
}
using _validator = validateLocks();
using _tracker = trackLeaks();
const folder = await mkdtemp(join(tmpdir(), "billing-"));
try {
  await run(url, folder);
} finally {
  await rm(folder, { recursive: true });
}
assertNoDeadlocks();
assertNoLeaks();
