import { describe, expect, it } from "vitest";
import { engines } from "@/testing/engines";
import { fakeClock } from "@/testing/fake-clock";
import { holdAnswers, openScene } from "@/testing/scene";

describe.each(engines)("redelivery on %s", (engine) => {
  async function failOnce(fields = {}) {
    const clock = fakeClock();
    const scene = await openScene({ engine, clock });
    const receiver = await scene.subscribe(500, fields);
    await scene.publish();
    await scene.step();
    const [before] = await receiver.deliveries();
    clock.advance(1);
    return { ...scene, clock, receiver, before, id: before.id };
  }

  it("leaves status and schedule as they were when it fails", async () => {
    const { call, step, before, id } = await failOnce();
    expect(await call("deliveries_redeliver", { id })).toMatchObject({ redelivering: true });
    await step();
    expect(await call("deliveries_get", { id })).toMatchObject({
      status: "pending",
      next_attempt_at: before.next_attempt_at,
      schedule: { used: 1, total: 10 },
      redelivering: false,
      attempts: [{ trigger: "automatic" }, { trigger: "manual", number: 2, error: { code: "http_status" } }],
    });
  });

  it("ends pending retries when it succeeds, with the same id and body", async () => {
    const { call, step, clock, receiver, id } = await failOnce();
    receiver.respondWith(200);
    await call("deliveries_redeliver", { id });
    await step();
    clock.advance(60_000);
    await step();

    const [first, second, ...more] = receiver.requests;
    expect([second.text, second.headers["webhook-id"], more]).toEqual([first.text, first.headers["webhook-id"], []]);
    expect(await call("deliveries_get", { id })).toMatchObject({ status: "succeeded", next_attempt_at: null });
  });

  it("survives a restart, and moves a failed delivery's count to succeeded", async () => {
    const first = await failOnce({ retry_schedule: [] });
    first.receiver.respondWith(200);
    await first.call("deliveries_redeliver_many", { ids: [first.id, first.id] });
    await first.close();

    const { call, step } = await openScene({ env: first.env, clock: first.clock });
    await step();
    await step();
    expect(first.receiver.requests).toHaveLength(2);
    expect(await call("webhooks_get", { id: first.receiver.id })).toMatchObject({
      failing: false,
      stats: { succeeded: 1, failed: 0 },
    });
  });

  it("makes a second attempt when asked again while the first is in flight", async () => {
    const { call, step, clock, receiver, id } = await failOnce({ retry_schedule: [] });
    const held = holdAnswers();
    receiver.respondWith(held.respond);
    await call("deliveries_redeliver", { id });
    const stepping = step();
    await receiver.waitFor(2);
    await call("deliveries_redeliver", { id });
    held.answerAll(500);
    await stepping;
    receiver.respondWith(200);
    clock.advance(1);
    await step();
    expect(await call("deliveries_get", { id })).toMatchObject({ status: "succeeded", attempt_count: 3 });
  });

  it("is refused for a disabled webhook, and for a selection with an unknown id", async () => {
    const { call, receiver, id } = await failOnce();
    await expect(call("deliveries_redeliver_many", { ids: [id, "dlv_none"] })).rejects.toThrow(
      'no delivery "dlv_none"',
    );
    await call("webhooks_update", { id: receiver.id, active: false });
    await expect(call("deliveries_redeliver", { id })).rejects.toMatchObject({ details: { code: "webhook_disabled" } });
    expect(await call("deliveries_get", { id })).toMatchObject({ redelivering: false });
  });
});
