import { parentPort, workerData } from "node:worker_threads";
import { FairQueue } from "../../shares/fair-queue";
import type { SendRequest } from "../types";
import { createGuard, type LookupReply, RemoteLookups } from "@/lib/delivery/network";
import { createSender } from "../sender";
import { type FromThread, type ThreadSettings, type ToThread, unpackRequests } from "./messages";

/** What is started in one iteration of the event loop. Thousands at once would keep other workspaces' requests waiting. */
const GROUP = { requests: 32, bytes: 1024 * 1024 };

function weightOf(body: Buffer): number {
  return Math.max(1 / GROUP.requests, body.length / GROUP.bytes);
}

function serveRequests(port: NonNullable<typeof parentPort>, { proxyUrl, lookupPort }: ThreadSettings): void {
  let allowedNetworks: readonly string[] = [];
  const lookups = new RemoteLookups((request) => lookupPort.postMessage(request));
  lookupPort.on("message", (reply: LookupReply) => lookups.settle(reply));
  const guard = createGuard({ allowedNetworks: () => allowedNetworks, resolve: lookups.ask.bind(lookups) });
  const sender = createSender({ guard, proxyUrl });
  const results: FromThread = [];
  const postResults = (): void => port.postMessage(results.splice(0));
  const unstarted = new FairQueue<[id: number, request: SendRequest]>();

  function startSome(): void {
    for (const [id, request] of unstarted.takeGroup(([, { body }]) => weightOf(body))) {
      void sender.send(request).then((result) => {
        if (results.push([id, result]) === 1) setImmediate(postResults);
      });
    }
    if (unstarted.size > 0) setImmediate(startSome);
  }

  port.on("message", (message: ToThread) => {
    allowedNetworks = message.allowedNetworks ?? allowedNetworks;
    if (unstarted.size === 0) setImmediate(startSome);
    for (const [index, request] of unpackRequests(message).entries()) {
      unstarted.add(request.workspaceId, [message.firstId + index, request]);
    }
  });
}

if (parentPort) serveRequests(parentPort, workerData as ThreadSettings);
