import { expect, it, onTestFinished } from "vitest";
import { openHookline } from "@/testing/hookline";
import { openScene, upTo } from "@/testing/scene";
import { waitUntil } from "@/testing/wait";
import { DeliveryLoop } from "./loop";

function startLoop({ runtime: { services } }, isOverloaded) {
  const loop = new DeliveryLoop(services, services.courier, { isOverloaded });
  const process = { attempts: 0 };
  services.activity.on("attempted", () => process.attempts++);
  loop.start();
  onTestFinished(() => loop.stop(0));
  return process;
}

async function startBusy() {
  const scene = await openScene({ engine: "postgres" });
  const subscribers = await Promise.all(upTo(4).map(() => scene.subscribe(200, { ordered: true })));
  const state = { overloaded: false, published: 0 };
  const first = startLoop(scene, () => state.overloaded);
  const publishUntil = (condition) =>
    waitUntil(async () => {
      await scene.publish(1, { first: state.published++ });
      return condition();
    });
  await publishUntil(() => subscribers.every(({ requests }) => requests.length > 0));

  async function expectEachOnceInOrder() {
    for (const subscriber of subscribers) {
      await subscriber.untilNonePending();
      expect(subscriber.received()).toEqual(upTo(state.published));
    }
  }
  return { scene, state, first, publishUntil, expectEachOnceInOrder };
}

it("gives a worker that is added later a share of an overloaded one's webhooks, with nothing sent twice", async () => {
  const { scene, state, first, publishUntil, expectEachOnceInOrder } = await startBusy();
  const later = startLoop(await openHookline({ env: scene.env }), () => false);
  await publishUntil(() => state.published > 20);
  expect(later.attempts).toBe(0);

  state.overloaded = true;
  await publishUntil(() => later.attempts > 0);
  state.overloaded = false;
  const [before, laterBefore] = [first.attempts, later.attempts];
  await publishUntil(() => first.attempts > before + 10 && later.attempts > laterBefore + 10);

  await expectEachOnceInOrder();
});

it("takes its webhooks back when nobody wants them", async () => {
  const { state, publishUntil, expectEachOnceInOrder } = await startBusy();
  let sweeps = 0;
  Object.defineProperty(state, "overloaded", { get: () => ++sweeps > 0 });
  await publishUntil(() => sweeps >= 2);
  await expectEachOnceInOrder();
});
