import { createHash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { Problem } from "@/lib/contracts/problem";
import { Keyring } from "@/lib/crypto/keyring";
import type { RequestShare } from "./admission";
import type { Services } from "./context";

const KEPT_MS = 12 * 3600_000;
/** After this, a request that has left no response counts as having died with its process. */
const CLAIM_MS = 30_000;
const LOOK_EVERY_MS = { first: 50, longest: 2_000 };

interface KeyedRequest {
  /** The caller's credential, the route and the idempotency key. Only who has all three can read the stored response. */
  secret: string;
  /** What a repeat must have in common with it. */
  content: string | Buffer;
}

interface Stored<Reply> {
  digest: string;
  reply: Reply;
}

/**
 * Runs `work` once for a key, and gives a repeat the first reply. A failure is not kept. The reply is stored after the
 * work's own commit, so a process that dies between the two lets the work be done again.
 */
export async function replyOnce<Reply>(
  { database, clock, admission, report }: Services,
  share: RequestShare,
  request: KeyedRequest,
  work: () => Promise<Reply>,
): Promise<Reply> {
  const { replies } = database.stores;
  const write = <Result>(query: () => Promise<Result>): Promise<Result> => admission.writes.use(share.owner, 1, query);
  const keyring = new Keyring(request.secret);
  const id = keyring.check();
  const digest = createHash("sha256").update(request.content).digest("base64");

  for (let waitMs = LOOK_EVERY_MS.first; ; waitMs = Math.min(2 * waitMs, LOOK_EVERY_MS.longest)) {
    if (await write(() => replies.claim(id, clock.now(), clock.now() + CLAIM_MS))) break;
    const sealed = (await replies.get(id))?.sealed;
    if (sealed) {
      const stored = JSON.parse(keyring.open(sealed, id)) as Stored<Reply>;
      if (stored.digest === digest) return stored.reply;
      throw new Problem(
        "idempotency_conflict",
        "This idempotency key was already used for a request with another body.",
      );
    }
    if (share.signal.aborted) throw new Problem("conflict", "A request with this idempotency key is still running.");
    share.stopCounting();
    await sleep(waitMs);
  }

  const note = (error: unknown): void => report(error, "keeping a response for its idempotency key");
  try {
    const reply = await work();
    const sealed = keyring.seal(JSON.stringify({ digest, reply } satisfies Stored<Reply>), id);
    // The work is done, so the caller gets its reply even if this fails.
    await write(() => replies.save({ id, sealed, expiresAt: clock.now() + KEPT_MS })).catch(note);
    return reply;
  } catch (error) {
    await write(() => replies.release(id)).catch(note);
    throw error;
  }
}
