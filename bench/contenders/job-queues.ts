import { freePort } from "@/testing/free-port";
import { Publisher } from "../publisher";
import type { Contender, Running, Setup } from "./contender";
import { startProgram } from "./program";
import { Services } from "./services";

/** Starts one of the programs that put a publish route and a sender around a job queue. */
async function startSender(
  name: string,
  { receiverUrl, webhooks, traffic, env }: Setup,
  services: Services,
  args: (string | number)[],
): Promise<Running> {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  services.own(await startProgram(name, [port, receiverUrl, traffic?.webhooks.join() ?? webhooks, ...args], env));
  const publisher = new Publisher([url], "none");
  const ask = async (path: string): Promise<void> => void (await (await fetch(url + path)).text());
  return {
    publisher,
    pause: () => ask("/pause"),
    resume: () => ask("/resume"),
    async stop() {
      await publisher.close();
      await services.stop();
    },
  };
}

export function bullmq(concurrency: number): Contender {
  return {
    name: "BullMQ",
    async start(setup) {
      const services = new Services();
      return startSender("bullmq", setup, services, [await services.redis(), concurrency]);
    },
  };
}

/** It cannot be paused, so it takes no part in the scenarios that build up a backlog. */
export function graphileWorker(concurrency: number = 500, writers: number = 2): Contender {
  return {
    name: "graphile-worker",
    async start(setup) {
      const services = new Services();
      return startSender("graphile-worker", setup, services, [await services.postgres(), concurrency, writers]);
    },
  };
}
