import { randomBytes, randomUUID } from "node:crypto";
import { networkInterfaces } from "node:os";
import { freePort } from "@/testing/free-port";
import { forEachCustomer, REAL } from "../traffic";
import { SECRET } from "../workload";
import type { Contender } from "./contender";
import { Services } from "./services";
import { WebhookServer } from "./webhook-server";

const SETTINGS = {
  // Usage statistics and Sentry are on by default.
  DISABLE_TELEMETRY: true,
  TOPICS: "order.paid",
  DESTINATIONS_WEBHOOK_MODE: "standard",
  RETRY_SCHEDULE: "5,300,1800",
  LOG_LEVEL: "error",
  // Both are 1 by default.
  DELIVERY_MAX_CONCURRENCY: 32,
  LOG_MAX_CONCURRENCY: 1_000,
  // A retry reads its event from the log, so the default of 10 seconds would put the first one off.
  LOG_BATCH_THRESHOLD_SECONDS: 1,
  GOGC: 400,
};

/** Outpost listens on every address that the machine has, and no setting changes that. */
export function hasOnlyLoopback(): boolean {
  return Object.values(networkInterfaces()).every((addresses) => addresses?.every(({ internal }) => internal));
}

/** `outpost-server` must be beside the binary. */
export function outpost(binary: string): Contender {
  return {
    name: "Outpost",
    shareOfEvents: 0.16,
    async start({ receiverUrl, traffic = REAL, env }) {
      if (!hasOnlyLoopback()) throw new Error("Outpost may run only where loopback is the only network.");
      const services = new Services();
      const port = await freePort();
      const key = randomBytes(16).toString("hex");
      const addresses = {
        API_PORT: port,
        POSTGRES_URL: `${await services.postgres()}?sslmode=disable`,
        REDIS_PORT: await services.redis(),
        RABBITMQ_SERVER_URL: await services.rabbitmq(),
      };
      const secrets = { API_KEY: key, API_JWT_SECRET: key, AES_ENCRYPTION_SECRET: key };
      const server = new WebhookServer(binary, port, { ...SETTINGS, ...addresses, ...secrets, ...env }, services);
      await server.command("migrate", "apply", "--yes");
      await server.serve(["serve"], "/healthz");

      await forEachCustomer(traffic, async (tenant, webhooks) => {
        await server.call(key, "PUT", `/api/v1/tenants/${tenant}`, {});
        for (let index = 0; index < webhooks; index++) {
          await server.call(key, "POST", `/api/v1/tenants/${tenant}/destinations`, {
            type: "webhook",
            topics: ["order.paid"],
            config: { url: `${receiverUrl}/${index}` },
            credentials: { secret: SECRET },
          });
        }
      });
      // An event's id is its idempotency key.
      return server.running(key, (n, data) => ({
        path: "/api/v1/publish",
        body: `{"id":"${randomUUID()}","tenant_id":"w${traffic.customerOf(n)}","topic":"order.paid","data":${data}}`,
      }));
    },
  };
}
