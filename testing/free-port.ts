import { randomInt } from "node:crypto";
import { createServer } from "node:net";

// Below the range that systems hand to outgoing connections, so the port stays free while a server restarts,
// and above the last port that fetch refuses (10080).
const FIRST_PORT = 10_100;
const LAST_PORT = 32_000;

/** A loopback port on which nothing listens. */
export async function freePort(): Promise<number> {
  for (let tries = 0; tries < 100; tries++) {
    const port = randomInt(FIRST_PORT, LAST_PORT);
    if (await canListen(port)) return port;
  }
  throw new Error(`Found no free port between ${FIRST_PORT} and ${LAST_PORT}.`);
}

function canListen(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const server = createServer();
    server.once("error", () => resolve(false));
    server.listen(port, "127.0.0.1", () => server.close(() => resolve(true)));
  });
}
