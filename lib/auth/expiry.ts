import { setImmediate as nextTurn } from "node:timers/promises";
import type { AuthServices } from "./services";

export const REMOVE_EXPIRED_EVERY_MS = 10 * 60_000;
const STEP_ROWS = 500;

/** Only tidies up: every look-up checks the expiry itself. */
export async function removeExpired({ database, clock }: AuthServices): Promise<void> {
  const { sessions, oneTimeLinks, portalLinks, replies } = database.stores;
  const now = clock.now();
  await sessions.removeExpired(now);
  await oneTimeLinks.removeExpired(now);
  // A product may make a portal link for every page view.
  while (await portalLinks.removeExpired(now, STEP_ROWS)) await nextTurn();
  while (await replies.removeExpired(now, STEP_ROWS)) await nextTurn();
}
