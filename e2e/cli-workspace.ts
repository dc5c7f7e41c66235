import { onTestFinished } from "vitest";
import type { Delivery } from "@/lib/client";
import { type CliResult, runCli } from "@/testing/cli";
import { type Receiver, type Respond, startReceiver } from "@/testing/receiver";
import { upTo } from "@/testing/scene";
import type { TestServer } from "@/testing/server";
import { waitUntil } from "@/testing/wait";

/** What would retitle a terminal, clear it and reverse its text. */
export const ESCAPES = "\x1b]0;title\x07\x9b2J\u202e";

interface CliWorkspace {
  workspace: string;
  target: { url: string; apiKey: string };
  receiver: Receiver;
  /** Its webhook's. */
  id: string;
  cli(...args: string[]): Promise<CliResult>;
  json(...args: string[]): Promise<ReturnType<typeof JSON.parse>>;
  publish(count?: number): Promise<unknown>;
  failed(): Promise<Delivery>;
  eventCount(): Promise<number>;
}

let workspaces = 0;

/** A workspace of the test's own, with a webhook and a key that is bound to it. */
export async function openWorkspace(server: TestServer, respond?: Respond, fields: object = {}): Promise<CliWorkspace> {
  const workspace = `cli${++workspaces}`;
  await server.api("POST", "/workspaces", { id: workspace });
  const { key } = (await server.api("POST", "/api-keys", { name: "cli", scope: "admin", workspace })).body;
  const receiver = await startReceiver(respond);
  onTestFinished(receiver.close);
  const { id } = (await server.api("POST", "/webhooks", { workspace, url: receiver.url, ...fields })).body;
  const target = { url: server.url, apiKey: key };
  return {
    workspace,
    target,
    receiver,
    id,
    cli: (...args) => runCli(target, args),
    json: async (...args) => JSON.parse((await runCli(target, [...args, "--json"])).stdout),
    publish: (count = 1) =>
      server.api("POST", "/events/batch", { events: upTo(count).map((data) => ({ type: "a.b", data, workspace })) }),
    failed: () =>
      waitUntil(async () => (await server.api("GET", `/deliveries?webhook_id=${id}&status=failed`)).body.data[0]),
    eventCount: async () => (await server.api("GET", `/events?workspace=${workspace}`)).body.data.length,
  };
}
