import { withRetries } from "@/lib/client/retry";
import { LONGEST_WAIT_SECONDS } from "@/lib/contracts/operations/listen";
import { tell } from "./terminal";

/** Past this a poll's connection is taken for dead, as after a laptop's sleep. */
export const POLL_TIMEOUT_MS: number = (LONGEST_WAIT_SECONDS + 10) * 1000;

/**
 * Gives one long poll's answer after another, until the user stops it. The first must succeed, so that a wrong address
 * is told at once. Later ones are tried until the server is back, with the same cursor, so nothing is missed.
 */
export async function* follow<Answer extends { cursor: string }>(
  poll: (previous?: Answer) => Promise<Answer>,
): AsyncGenerator<Answer> {
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(0));
  let answer = await poll();
  for (;;) {
    yield answer;
    const previous = answer;
    let isAway = false;
    const onRetry = ({ message }: Error): void => {
      if (!isAway) tell(`${message} Trying again; nothing will be missed.`);
      isAway = true;
    };
    answer = await withRetries(() => poll(previous), { retries: Infinity, onRetry });
    if (isAway) tell("Connected again.");
  }
}
