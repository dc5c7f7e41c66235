import { expect, it } from "vitest";
import { fakeClock } from "@/testing/fake-clock";
import { openHookline } from "@/testing/hookline";
import { startReceiver } from "@/testing/receiver";
import { closedAfterTest, startRawServer } from "@/testing/sending";

it("a name that was public on saving and is private later is blocked, for a delivery and a test alike", async () => {
  const { host, sockets } = await startRawServer((socket) => socket.end());
  let address = "93.184.216.34";
  const { call, step } = await openHookline({ resolve: async () => [address], env: { HOOKLINE_ALLOW_NETWORKS: "" } });
  const { id } = await call("webhooks_create", { url: `https://${host.replace("127.0.0.1", "hooks.test")}` });
  address = "127.0.0.1";

  await call("events_publish", { type: "a", data: 1 });
  await step();
  const [{ last_attempt }] = (await call("deliveries_list", {})).data;
  expect(last_attempt?.error?.code).toBe("blocked");
  expect((await call("webhooks_test", { id })).error).toEqual(last_attempt?.error);
  expect(sockets).toEqual([]);
});

it("a failed look-up is an attempt in the log, and is retried", async () => {
  const { port } = await closedAfterTest(startReceiver());
  const clock = fakeClock();
  let addresses: string[] = [];
  const env = { HOOKLINE_ALLOW_NETWORKS: "my_app" };
  const { call, step } = await openHookline({ clock, resolve: async () => addresses, env });
  await call("webhooks_create", { url: `http://my_app:${port}`, retry_schedule: [1] });
  await call("events_publish", { type: "a", data: 1 });
  await step();
  addresses = ["127.0.0.1"];
  clock.advance(2_000);
  await step();

  const [{ id }] = (await call("deliveries_list", {})).data;
  expect(await call("deliveries_get", { id })).toMatchObject({
    status: "succeeded",
    attempts: [{ error: { code: "dns" } }, { status_code: 200 }],
  });
});
