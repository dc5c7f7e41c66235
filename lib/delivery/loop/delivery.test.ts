import { Webhook } from "standardwebhooks";
import { describe, expect, it, onTestFinished } from "vitest";
import { rawJson } from "@/lib/json";
import { engines } from "@/testing/engines";
import { fakeClock } from "@/testing/fake-clock";
import { openHookline } from "@/testing/hookline";
import { startReceiver } from "@/testing/receiver";

describe.each(engines)("on %s", (engine) => {
  it("delivers an event signed, retries it with the same id and body, and logs both attempts", async () => {
    const clock = fakeClock();
    const { call, step } = await openHookline({ engine, clock });
    const receiver = await startReceiver(500);
    onTestFinished(receiver.close);
    const webhook = await call("webhooks_create", { url: receiver.url });
    const data = '{"id":9007199254740993,"b":1.0,"2":"\\u00e9\\u0000\\ud800"}';
    const event = await call("events_publish", { type: "Order.Paid", data: rawJson(data) });

    await step();
    receiver.respondWith(200);
    clock.advance(4_999);
    await step();
    expect(receiver.requests).toHaveLength(1);
    clock.advance(501);
    await step();

    const body = `{"id":"${event.id}","type":"Order.Paid","timestamp":"${event.created_at}","data":${data}}`;
    expect(receiver.requests.map((request) => request.text)).toEqual([body, body]);
    for (const { text, headers } of receiver.requests) new Webhook(webhook.secret).verify(text, headers);
    expect(receiver.requests[0].headers["webhook-signature"]).not.toBe(
      receiver.requests[1].headers["webhook-signature"],
    );

    const {
      data: [listed],
    } = await call("deliveries_list", { event_type: "order.paid" });
    const delivery = await call("deliveries_get", { id: listed.id });
    expect(delivery).toMatchObject({
      status: "succeeded",
      attempt_count: 2,
      event_id: event.id,
      next_attempt_at: null,
    });
    expect(delivery.attempts.map((attempt) => [attempt.status_code, attempt.request.body])).toEqual([
      [500, body],
      [200, body],
    ]);
    expect((await call("events_get", { id: event.id })).data.text).toBe(data);
    expect((await call("webhooks_get", { id: webhook.id })).stats).toMatchObject({
      succeeded: 1,
      pending: 0,
      last_status_code: 200,
    });
    expect(await call("stats_get", {})).toMatchObject({ succeeded: 1, success_rate: 1, backlog: { count: 0 } });
    expect(await call("webhooks_test", { id: webhook.id })).toMatchObject({ success: true, status_code: 200 });
  });
});
