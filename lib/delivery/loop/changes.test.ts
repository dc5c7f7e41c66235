import { Webhook } from "standardwebhooks";
import { describe, expect, it } from "vitest";
import { engines } from "@/testing/engines";
import { fakeClock } from "@/testing/fake-clock";
import { holdAnswers, openScene } from "@/testing/scene";

describe.each(engines)("a webhook that changes on %s", (engine) => {
  /** Makes `change` while the first attempt is in flight, fails that attempt, and lets its retry fall due. */
  async function changeInFlight(change, status = 500) {
    const clock = fakeClock();
    const scene = await openScene({ engine, clock });
    const held = holdAnswers();
    const receiver = await scene.subscribe(held.respond, { headers: { "X-Token": "old" } });
    await scene.publish();
    const stepping = scene.step();
    await receiver.waitFor(1);
    const changed = await change(scene, receiver.id);
    held.answerAll(status);
    await stepping;
    receiver.respondWith(200);
    clock.advance(6_000);
    await scene.step();
    return { ...scene, receiver, changed };
  }

  it("gets its retry at the new URL with the new headers, whatever the old URL answered", async () => {
    const { receiver, changed, call } = await changeInFlight(async ({ subscribe, call }, id) => {
      const other = await subscribe(200, { events: "none" });
      await call("webhooks_update", { id, url: `${other.url}/new`, headers: { "X-Token": "new" } });
      return other;
    }, 410);
    expect(receiver.requests).toHaveLength(1);
    expect(changed.requests).toMatchObject([
      { path: "/new", headers: { "x-token": "new" }, text: receiver.requests[0].text },
    ]);
    expect(await call("webhooks_get", { id: receiver.id })).toMatchObject({ active: true, failing_since: null });
  });

  it("signs the retry with the rotated secret", async () => {
    const { receiver, changed } = await changeInFlight(({ call }, id) =>
      call("webhooks_rotate_secret", { id, overlap_seconds: 0 }),
    );
    const { text, headers } = receiver.requests[1];
    expect(new Webhook(changed.secret).verify(text, headers)).toMatchObject({ data: 0 });
    expect(() => new Webhook(receiver.webhook.secret).verify(text, headers)).toThrow("No matching signature");
  });

  it("gives up when its schedule was emptied", async () => {
    const { receiver } = await changeInFlight(({ call }, id) => call("webhooks_update", { id, retry_schedule: [] }));
    expect(await receiver.deliveries()).toMatchObject([{ status: "failed", attempt_count: 1 }]);
  });

  it("is sent nothing while disabled, and then gets what was pending but not what it missed", async () => {
    const { receiver, publish, step, call } = await changeInFlight(({ call }, id) =>
      call("webhooks_update", { id, active: false }),
    );
    await publish(1, { first: 1 });
    await step();
    expect(await receiver.deliveries()).toMatchObject([{ status: "pending", attempt_count: 1 }]);

    await call("webhooks_update", { id: receiver.id, active: true });
    await step();
    expect(receiver.received()).toEqual([0, 0]);
  });

  it("is sent nothing after it was deleted, and leaves the log", async () => {
    const { receiver, call } = await changeInFlight(({ call }, id) => call("webhooks_delete", { id }));
    expect(receiver.requests).toHaveLength(1);
    expect((await call("deliveries_list", {})).data).toEqual([]);
    await expect(call("webhooks_get", { id: receiver.id })).rejects.toMatchObject({ details: { status: 404 } });
  });
});
