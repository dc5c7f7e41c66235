import { once } from "node:events";
import { expect, it } from "vitest";
import { LIMITS } from "@/lib/contracts/limits";
import { openScene } from "@/testing/scene";
import { Recorder } from "./recorder";

it("leaves room for a quiet workspace when all of another's requests end at once", async () => {
  const scene = await openScene({ engine: "sqlite" });
  const { services } = scene.runtime;
  await scene.subscribe(200);
  await scene.publish(1);
  const [[attempt]] = await Promise.all([once(services.activity, "attempted"), scene.step()]);
  const recorder = new Recorder(services, { recorded() {}, blocked() {} });
  function add(workspaceId, results) {
    const target = { ...attempt.target, webhook: { ...attempt.target.webhook, workspaceId } };
    for (let count = 0; count < results; count++) recorder.add({ ...attempt, target }, false);
  }

  add("noisy", LIMITS.requestsInFlight);
  add("quiet", 5);
  expect(["noisy", "quiet", "new"].map((id) => recorder.hasRoomFor(id))).toEqual([false, true, true]);

  add("second", LIMITS.requestsInFlight);
  expect(recorder.hasRoomFor("new")).toBe(false);

  await recorder.close();
  expect(recorder.hasRoomFor("noisy")).toBe(true);
});
