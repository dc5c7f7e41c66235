import { randomBytes, scrypt, timingSafeEqual } from "node:crypto";
import { Problem } from "@/lib/contracts/problem";

interface Cost {
  N: number;
  r: number;
  p: number;
}

/** 32 MiB for each hash. A stored hash names its own cost, so this can be raised. */
const COST: Cost = { N: 2 ** 15, r: 8, p: 3 };
const HASH_BYTES = 32;
/** Hashes share Node's four pool threads with name look-ups, and the cores with deliveries. */
const MOST_RUNNING = 1;
const MOST_WAITING = 32;

let running = 0;
const waiting: (() => void)[] = [];

async function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
  if (running < MOST_RUNNING) running++;
  else if (waiting.length < MOST_WAITING) await new Promise<void>((start) => waiting.push(start));
  else throw new Problem("unavailable", "Too many passwords are being checked. Try again.", { retryAfterSeconds: 5 });
  try {
    return await work();
  } finally {
    const next = waiting.shift();
    if (next) next();
    else running--;
  }
}

function derive(password: string, salt: string, cost: Cost): Promise<Buffer> {
  // Keyboards differ in how they compose an accented letter.
  const typed = password.normalize("NFKC");
  const options = { ...cost, maxmem: 256 * cost.N * cost.r };
  return inTurn(
    () =>
      new Promise((resolve, reject) => {
        scrypt(typed, salt, HASH_BYTES, options, (error, hash) => (error ? reject(error) : resolve(hash)));
      }),
  );
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString("base64url");
  const hash = await derive(password, salt, COST);
  return ["scrypt", COST.N, COST.r, COST.p, salt, hash.toString("base64url")].join("$");
}

/** Without a stored hash it does the same work, so that its time does not tell which accounts exist. */
export async function verifyPassword(password: string, stored: string | null): Promise<boolean> {
  if (stored === null) return hashPassword(password).then(() => false);
  const [, N, r, p, salt = "", hash = ""] = stored.split("$");
  const derived = await derive(password, salt, { N: Number(N), r: Number(r), p: Number(p) });
  return timingSafeEqual(derived, Buffer.from(hash, "base64url"));
}
