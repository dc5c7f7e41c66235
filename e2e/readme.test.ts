import { readFileSync } from "node:fs";
import { expect, it, onTestFinished } from "vitest";
import { startServer } from "@/testing/server";
import { runInShell } from "@/testing/shell";
import { waitUntil } from "@/testing/wait";

const DEFAULT_ADDRESS = "http://127.0.0.1:3000";

/** Each `curl` command of the page's shell blocks, with its continued lines. */
function curlCommandsOf(page: string): string[] {
  const text = readFileSync(new URL(`../${page}`, import.meta.url), "utf8");
  return [...text.matchAll(/^curl (?:.*\\\n)*.*/gm)].map(([command]) => command);
}

it("the README's curl examples lead to a first delivery", async () => {
  // As after a plain `npm start`: no network is allowed, and the key is one that was made there.
  const server = await startServer({ env: { HOOKLINE_ALLOW_NETWORKS: undefined } });
  onTestFinished(server.kill);
  const { key } = (await server.api("POST", "/api-keys", { name: "first", scope: "admin" })).body;
  const run = async (command) => {
    expect(command).toContain(DEFAULT_ADDRESS);
    return JSON.parse(await runInShell(`HOOKLINE_API_KEY=${key}\n${command.replaceAll(DEFAULT_ADDRESS, server.url)}`));
  };

  const [create, publish, list, ...others] = curlCommandsOf("README.md");
  expect(others).toEqual([]);
  const webhook = await run(create);
  expect(webhook.secret).toMatch(/^whsec_/);
  const event = await run(publish);
  expect(event.delivery_count).toBe(1);
  const delivery = await waitUntil(async () => (await run(list)).data.find(({ status }) => status === "succeeded"));
  expect(delivery).toMatchObject({ event_id: event.id, webhook_id: webhook.id });
});
