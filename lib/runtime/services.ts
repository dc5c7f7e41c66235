import { EventEmitter } from "node:events";
import type { Logger } from "pino";
import { QueueWork } from "@/lib/delivery/backlog/queue-work";
import type { Clock } from "@/lib/delivery/clock";
import { Courier } from "@/lib/delivery/courier";
import { LeaseEnds } from "@/lib/delivery/destinations/pull/lease-ends";
import { createGuard, type Resolver } from "@/lib/delivery/network";
import { Publisher } from "@/lib/delivery/publish/publisher";
import { Registry } from "@/lib/delivery/registry/registry";
import { createSender, ThreadedSender } from "@/lib/delivery/send";
import type { DeliveryServices } from "@/lib/delivery/services";
import { Scans } from "@/lib/delivery/shares/scans";
import { Turns } from "@/lib/delivery/shares/turns";
import { Admission } from "@/lib/operations/admission";
import type { Services } from "@/lib/operations/context";
import { DocumentReader } from "@/lib/operations/event-types/documents/document-reader";
import { SchemaChecker } from "@/lib/operations/event-types/json-schema/schema-checker";
import { LongPolls } from "@/lib/operations/listen/long-poll";
import { testSendShares } from "@/lib/operations/webhooks/send-test";
import { type Config, publicUrlOf } from "./config";
import { createReporter } from "./log";
import { programFile } from "./package-root";
import type { Storage } from "./storage";

/** The same array while the list is unchanged: a new one makes the sender drop its pooled connections. */
function allowedNetworksOf(config: Config, registry: Registry): () => readonly string[] {
  let fromSettings: readonly string[] = [];
  let all: readonly string[] = config.allowedNetworks;
  return () => {
    const current = registry.settings.allowed_networks;
    if (current !== fromSettings && current.join() !== fromSettings.join())
      all = [...config.allowedNetworks, ...current];
    fromSettings = current;
    return all;
  };
}

interface Surroundings {
  log: Logger;
  clock: Clock;
  resolve: Resolver;
  stopping: AbortSignal;
  senderThread: string | undefined;
  outbox: Services["outbox"];
}

export function createServices(
  config: Config,
  { database, keyring }: Storage,
  { log, clock, resolve, stopping, senderThread, outbox }: Surroundings,
): { services: Services; closeConnections(): Promise<void> } {
  const turns = new Turns();
  const registry = new Registry(database, keyring, clock, turns);
  const base: DeliveryServices = {
    database,
    registry,
    clock,
    turns,
    scans: new Scans(database.openScans(programFile("scan-thread"))),
    activity: new EventEmitter(),
    mailEnabled: config.mail !== null,
    report: createReporter(log),
  };
  const { proxyUrl } = config;
  const allowedNetworks = allowedNetworksOf(config, registry);
  const guard = createGuard({ allowedNetworks, resolve });
  const sender = senderThread
    ? new ThreadedSender(senderThread, { proxyUrl }, allowedNetworks, resolve)
    : createSender({ guard, proxyUrl });
  const admission = new Admission(turns);
  const services: Services = {
    ...base,
    admission,
    keyring,
    guard,
    stopping,
    outbox,
    polls: new LongPolls({ ...base, keyring, admission, stopping }),
    schemas: new SchemaChecker(programFile("schema-thread")),
    documents: new DocumentReader(programFile("document-thread")),
    publisher: new Publisher(base),
    queueWork: new QueueWork(base),
    testSends: testSendShares(turns),
    courier: new Courier(base, sender),
    leaseEnds: new LeaseEnds(base),
    environment: {
      publicUrl: publicUrlOf(config),
      allowedNetworks: config.allowedNetworks,
      hasApiKey: config.apiKey !== null,
      hasProxy: config.proxyUrl !== null,
    },
  };
  return {
    services,
    async closeConnections() {
      await sender.close();
      await services.courier.close();
      await services.schemas.close();
    },
  };
}
