import { describe, expect, it } from "vitest";
import { engines } from "@/testing/engines";
import { fakeClock } from "@/testing/fake-clock";
import { openScene } from "@/testing/scene";

const HOUR = 3_600_000;

describe.each(engines)("a failing webhook on %s", (engine) => {
  async function openFailing(status, fields = { retry_schedule: [] }) {
    const clock = fakeClock();
    const scene = await openScene({ engine, clock });
    const receiver = await scene.subscribe(status, fields);
    const tryAfter = async (hours) => {
      clock.advance(hours * HOUR);
      await scene.publish();
      await scene.step();
      return scene.call("webhooks_get", { id: receiver.id });
    };
    return { ...scene, clock, receiver, tryAfter };
  }

  it("is disabled at once by a 410, with the reason and the time", async () => {
    const { tryAfter, clock, receiver } = await openFailing(410, {});
    const disabled_at = new Date(clock.now()).toISOString();
    expect(await tryAfter(0)).toMatchObject({ active: false, disabled_reason: "gone", disabled_at });
    await tryAfter(1);
    expect(await receiver.deliveries()).toMatchObject([{ status: "failed", attempt_count: 1 }]);
  });

  it("is not disabled by a 410 to a test", async () => {
    const { call, receiver } = await openFailing(410);
    expect(await call("webhooks_test", { id: receiver.id })).toMatchObject({ success: false, status_code: 410 });
    expect(await call("webhooks_get", { id: receiver.id })).toMatchObject({
      active: true,
      failing: false,
      failing_since: null,
    });
  });

  it("is disabled after five days of failures, and starts afresh when enabled", async () => {
    const { tryAfter, call, receiver } = await openFailing(500);
    for (const hours of [0, 24, 24, 24, 24, 23])
      expect(await tryAfter(hours)).toMatchObject({ active: true, failing: true });
    expect(await tryAfter(1)).toMatchObject({ active: false, disabled_reason: "failing" });
    expect((await call("stats_get", {})).needs_attention).toMatchObject([{ id: receiver.id }]);

    const enabled = await call("webhooks_update", { id: receiver.id, active: true });
    expect(enabled).toMatchObject({ disabled_reason: null, disabled_at: null, failing: false, failing_since: null });
    expect(await tryAfter(1)).toMatchObject({ active: true });
  });

  it("is not disabled by many failures in a short outage, nor by two outages far apart", async () => {
    const { tryAfter } = await openFailing(500);
    for (let round = 0; round < 20; round++) await tryAfter(0.01);
    expect(await tryAfter(6 * 24)).toMatchObject({ active: true });
  });

  it("counts its days from the last success, over the period in the settings", async () => {
    const { tryAfter, call, receiver } = await openFailing(500);
    await call("settings_update", { disable_after_days: 1 });
    await tryAfter(0);
    receiver.respondWith(200);
    expect(await tryAfter(20)).toMatchObject({ failing: false, failing_since: null });
    receiver.respondWith(500);
    await tryAfter(1);
    expect(await tryAfter(23)).toMatchObject({ active: true });
    expect(await tryAfter(1)).toMatchObject({ disabled_reason: "failing" });
  });
});

describe.each(engines)("built-in events on %s", (engine) => {
  const bodies = (receiver) => receiver.requests.map((request) => JSON.parse(request.text));

  it("go to webhooks that name them, not to *, and their own deliveries raise none", async () => {
    const { subscribe, publish, step } = await openScene({ engine, clock: fakeClock() });
    const everything = await subscribe(200);
    const gone = await subscribe(410, { events: "order.*,webhook.disabled" });
    const watcher = await subscribe(500, { events: "webhook.*", retry_schedule: [] });
    const failuresOnly = await subscribe(200, { events: "Webhook.Failed" });
    await publish();
    for (let round = 0; round < 4; round++) await step();

    const [failed] = await gone.deliveries();
    expect(everything.requests).toHaveLength(1);
    expect(await gone.deliveries()).toHaveLength(1);
    expect(bodies(failuresOnly)).toMatchObject([
      {
        type: "webhook.failed",
        data: { webhook_id: gone.id, delivery_id: failed.id, event_id: failed.event_id, status_code: 410 },
      },
    ]);
    expect(
      bodies(watcher)
        .map(({ type, data }) => `${type} ${data.webhook_id} ${data.reason}`)
        .sort(),
    ).toEqual([
      `webhook.delivered ${everything.id} undefined`,
      `webhook.disabled ${gone.id} gone`,
      `webhook.failed ${gone.id} undefined`,
    ]);
  });

  it("are not stored without a subscriber, nor raised by a test", async () => {
    const { subscribe, publish, step, call } = await openScene({ engine });
    const receiver = await subscribe(200);
    await publish();
    await step();
    await subscribe(200, { events: "webhook.*" });
    await call("webhooks_test", { id: receiver.id });
    expect((await call("events_list", {})).data.map((event) => event.origin)).toEqual(["test", "published"]);
  });

  it("cannot be published", async () => {
    const { call } = await openScene({ engine });
    await expect(call("events_publish", { type: "Webhook.Failed", data: {} })).rejects.toThrow("raised by Hookline");
  });
});
