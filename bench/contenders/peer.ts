import { rmSync } from "node:fs";
import { startChild } from "@/testing/child";
import { freePort } from "@/testing/free-port";
import { temporaryFolder } from "@/testing/temporary-folder";
import { Publisher } from "../publisher";
import type { Contender } from "./contender";
import { startProgram, untilItPrints } from "./program";

export function peer(concurrency: number): Contender {
  return {
    name: "BullMQ",
    async start({ receiverUrl, webhooks, traffic, env }) {
      const redisPort = await freePort();
      const dir = temporaryFolder("redis");
      const settings = { port: redisPort, bind: "127.0.0.1", dir, appendonly: "yes", appendfsync: "always", save: "" };
      const args = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]);
      const redis = await untilItPrints(startChild("redis-server", args), "Ready to accept connections");

      const port = await freePort();
      const url = `http://127.0.0.1:${port}`;
      const program = await startProgram(
        "peer",
        [port, redisPort, receiverUrl, traffic?.webhooks.join() ?? webhooks, concurrency],
        env,
      );
      const publisher = new Publisher([url], "none");
      const ask = async (path: string): Promise<void> => void (await (await fetch(url + path)).text());
      return {
        publisher,
        pause: () => ask("/pause"),
        resume: () => ask("/resume"),
        async stop() {
          await publisher.close();
          await program.end("SIGKILL");
          await redis.end("SIGKILL");
          rmSync(dir, { recursive: true, force: true, maxRetries: 3 });
        },
      };
    },
  };
}
