import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { engines } from "@/testing/engines";
import { fakeClock } from "@/testing/fake-clock";
import { openScene } from "@/testing/scene";

const SCHEDULE = [10, 10];

/** The queue's rules for one webhook, as simply as they can be put. */
class Model {
  active = true;
  status = 200;
  /** One entry an event; null where it has no delivery. */
  deliveries = [];
  requests = 0;

  constructor(readonly ordered) {}

  publish() {
    this.deliveries.push(this.active ? { status: "pending", attempts: 0, used: 0, due: true } : null);
  }

  wait() {
    for (const delivery of this.deliveries) if (delivery) delivery.due = true;
  }

  recover() {
    this.deliveries = this.deliveries.map((delivery) =>
      delivery && delivery.status !== "failed"
        ? delivery
        : { attempts: 0, ...delivery, status: "pending", used: 0, due: true },
    );
  }

  attempt(delivery) {
    this.requests++;
    delivery.attempts++;
    if (this.status === 200) delivery.status = "succeeded";
  }

  run() {
    for (const delivery of this.deliveries) {
      if (!this.active || delivery?.status !== "pending") continue;
      if (delivery.due) {
        this.attempt(delivery);
        delivery.due = false;
        if (delivery.status === "pending" && ++delivery.used > SCHEDULE.length) delivery.status = "failed";
      }
      if (this.ordered && delivery.status === "pending") return;
    }
  }
}

const actions = fc.array(
  fc.constantFrom(
    "publish",
    "publish",
    "publish",
    "wait",
    "wait",
    "break",
    "break",
    "mend",
    "switch",
    "recover",
    "redeliver",
  ),
  { minLength: 10, maxLength: 25 },
);

describe.each(engines)("the queue on %s", (engine) => {
  it("does what a simple model does, whatever happens in whatever order", async () => {
    const clock = fakeClock();
    const { subscribe, publish, call, step } = await openScene({ engine, clock });
    let run = 0;

    async function follow(ordered, script) {
      const type = `run${run++}`;
      const model = new Model(ordered);
      const receiver = await subscribe(200, { ordered, events: type, retry_schedule: SCHEDULE });
      const { id } = receiver;
      for (const action of script) {
        clock.advance(action === "wait" ? 12_000 : 1);
        if (action === "publish") await publish(1, { type });
        if (action === "recover") await call("webhooks_recover", { id, since: "2020-01-01" });
        if (action === "switch") await call("webhooks_update", { id, active: (model.active = !model.active) });
        if (action === "break" || action === "mend")
          receiver.respondWith((model.status = action === "mend" ? 200 : 500));
        const oldest = model.deliveries.find(Boolean);
        if (action === "redeliver" && oldest && model.active) {
          await call("deliveries_redeliver", { id: (await receiver.deliveries())[0].id });
          model.attempt(oldest);
        }
        model[action]?.();
        model.run();
        for (let before = -1; before < receiver.requests.length; await step()) before = receiver.requests.length;

        const expected = model.deliveries
          .filter(Boolean)
          .map(({ status, attempts }) => ({ status, attempt_count: attempts }));
        expect(await receiver.deliveries()).toMatchObject(expected);
        expect(receiver.requests).toHaveLength(model.requests);
      }
      const count = (status) => model.deliveries.filter((delivery) => delivery?.status === status).length;
      const { stats } = await call("webhooks_get", { id });
      expect(stats).toMatchObject({
        pending: count("pending"),
        succeeded: count("succeeded"),
        failed: count("failed"),
      });
      await call("webhooks_delete", { id });
    }

    await fc.assert(fc.asyncProperty(fc.boolean(), actions, follow), { seed: 1, numRuns: 12, endOnFailure: true });
  }, 90_000);
});
