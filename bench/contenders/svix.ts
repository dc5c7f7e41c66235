import { randomUUID } from "node:crypto";
import { freePort } from "@/testing/free-port";
import { forEachCustomer, REAL } from "../traffic";
import { SECRET } from "../workload";
import type { Contender } from "./contender";
import { Services } from "./services";
import { WebhookServer } from "./webhook-server";

/** It sends no telemetry unless it is given an address for it, and its first retry is after 5 seconds by default. */
const SETTINGS = {
  SVIX_WHITELIST_SUBNETS: "[127.0.0.0/8]",
  // The Standard Webhooks names, which the receiver verifies.
  SVIX_WHITELABEL_HEADERS: true,
  // Its queue in memory would lose accepted events in a crash.
  SVIX_QUEUE_TYPE: "redis",
  SVIX_CACHE_TYPE: "memory",
  SVIX_DB_POOL_MAX_SIZE: 20,
  RUST_LOG: "error",
};

export function svix(binary: string): Contender {
  return {
    name: "Svix",
    shareOfEvents: 0.16,
    async start({ receiverUrl, traffic = REAL, env }) {
      const services = new Services();
      const port = await freePort();
      const addresses = {
        SVIX_LISTEN_ADDRESS: `127.0.0.1:${port}`,
        SVIX_DB_DSN: await services.postgres(),
        SVIX_REDIS_DSN: `redis://127.0.0.1:${await services.redis()}`,
      };
      const settings = { ...SETTINGS, ...addresses, SVIX_JWT_SECRET: randomUUID(), ...env };
      const server = new WebhookServer(binary, port, settings, services);
      const token = /Bearer\W+(\S+)/.exec(await server.command("jwt", "generate"))?.[1] ?? "";
      await server.serve(["--run-migrations"], "/api/v1/health");

      await forEachCustomer(traffic, async (uid, webhooks) => {
        await server.call(token, "POST", "/api/v1/app", { name: uid, uid });
        for (let index = 0; index < webhooks; index++) {
          const endpoint = { url: `${receiverUrl}/${index}`, secret: SECRET };
          await server.call(token, "POST", `/api/v1/app/${uid}/endpoint`, endpoint);
        }
      });
      // `eventId` is unique in its database, as Hookline's key is. Its Idempotency-Key header is kept only in the cache.
      return server.running(token, (n, data) => ({
        path: `/api/v1/app/w${traffic.customerOf(n)}/msg?with_content=false`,
        body: `{"eventType":"order.paid","eventId":"${randomUUID()}","payload":${data}}`,
      }));
    },
  };
}
