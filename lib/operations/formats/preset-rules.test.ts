import { expect, it, onTestFinished } from "vitest";
import { fakeClock } from "@/testing/fake-clock";
import { openHookline } from "@/testing/hookline";
import { startReceiver } from "@/testing/receiver";

const STANDARD = "5s 5m 30m 2h 5h 10h 14h 20h 24h";
const UNIT_MS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000 };

async function open(format: string, status: number) {
  const clock = fakeClock();
  const hookline = await openHookline({ clock });
  const receiver = await startReceiver(status);
  onTestFinished(receiver.close);
  const webhook = await hookline.call("webhooks_create", { url: receiver.url, format });
  const delivery = async () => (await hookline.call("deliveries_list", {})).data[0];
  return { ...hookline, clock, receiver, webhook, delivery };
}

it.each([
  ["standard", STANDARD, 30],
  ["standard-ed25519", STANDARD, 30],
  ["svix", STANDARD, 30],
  ["stripe", STANDARD, 30],
  ["github", STANDARD, 30],
  ["slack", STANDARD, 30],
  ["while", STANDARD, 30],
  ["wpcom", "1s 5s 15s", 10],
  ["piora", "1m 5m 30m 2h 12h", 30],
  ["airmy", "1s 5s 30s", 10],
  ["qodryx", "5s 30s 5m 30m 2h", 30],
  ["delegated", "1m 5m 30m 2h 12h", 30],
  ["pacspace", "1m 5m 30m 2h 24h", 30],
  ["docurift", "1m 10m 1h", 30],
])("%s retries after %s, and then gives up", async (format, schedule, timeout) => {
  const { call, step, clock, receiver, webhook, delivery } = await open(format, 500);
  expect(webhook.timeout_seconds).toBe(timeout);
  await call("events_publish", { type: "a", data: {} });
  await step();
  const waits = schedule.split(" ").map((wait) => parseInt(wait, 10) * (UNIT_MS[wait.slice(-1)] ?? NaN));
  for (const [index, wait] of waits.entries()) {
    clock.advance(wait - 1);
    await step();
    expect(receiver.requests, `just before retry ${index + 1}`).toHaveLength(index + 1);
    clock.advance(1 + wait / 10);
    await step();
    expect(receiver.requests, `after retry ${index + 1} and its jitter`).toHaveLength(index + 2);
  }
  expect(await delivery()).toMatchObject({ status: "failed", attempt_count: waits.length + 1, next_attempt_at: null });
  expect(new Set(receiver.requests.map(({ text }) => text)).size).toBe(1);
});

it.each([
  [204, "succeeded"],
  [206, "failed"],
  [404, "failed"],
  [429, "pending"],
])("docurift leaves a delivery that gets %i %s", async (status, outcome) => {
  const { call, step, delivery } = await open("docurift", status);
  await call("events_publish", { type: "a", data: {} });
  await step();
  expect(await delivery()).toMatchObject({ status: outcome, attempt_count: 1 });
});

it("wpcom counts attempts, and takes five webhooks, on plain HTTP too", async () => {
  const { call, step, clock, receiver } = await open("wpcom", 500);
  await call("events_publish", { type: "completed", data: {} });
  await step();
  clock.advance(1100);
  await step();
  expect(receiver.requests.map(({ headers }) => headers["x-wpcom-delivery-attempt"])).toEqual(["1", "2"]);

  // The test's resolver knows no name, so nothing is sent here.
  const another = { url: "http://hooks.example.com/", format: "wpcom", active: false };
  await expect(call("webhooks_create", { ...another, format: "piora" })).rejects.toThrow(/HTTP/);
  for (let count = 1; count < 5; count++) await call("webhooks_create", another);
  await expect(call("webhooks_create", another)).rejects.toThrow("limit of 5");
});

it("airmy tests with the type test", async () => {
  const { call, receiver, webhook } = await open("airmy", 200);
  await call("webhooks_test", { id: webhook.id });
  expect(receiver.requests.map(({ text }) => JSON.parse(text).type)).toEqual(["test"]);
});

it("slack shows the URL's path nowhere", async () => {
  const { call, receiver, webhook, delivery } = await open("slack", 200);
  const updated = await call("webhooks_update", { id: webhook.id, url: `${receiver.url}/services/MARKER` });
  await call("webhooks_test", { id: webhook.id });
  expect(receiver.requests[0]?.path).toBe("/services/MARKER");
  const logged = await call("deliveries_get", { id: (await delivery())?.id ?? "" });
  expect(JSON.stringify([updated, logged])).not.toContain("MARKER");
});
