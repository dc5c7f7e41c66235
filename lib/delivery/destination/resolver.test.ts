import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { createResolver, type Resolver, systemResolver } from "./resolver";

const hanging: Resolver = () => new Promise(() => undefined);
const failing: Resolver = () => Promise.reject(new Error("no such name"));

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

test("callers share a look-up, and its answer for a few seconds", async () => {
  const system = vi.fn<Resolver>().mockResolvedValueOnce(["192.0.2.1"]).mockResolvedValueOnce(["192.0.2.2"]);
  const resolve = createResolver({ system, direct: hanging });
  expect([...(await Promise.all([resolve("a"), resolve("a")])), await resolve("a")].flat()).toEqual(
    Array(3).fill("192.0.2.1"),
  );
  await vi.advanceTimersByTimeAsync(5000);
  expect(await resolve("a")).toEqual(["192.0.2.2"]);
});

test("a failure is not remembered", async () => {
  const system = vi.fn<Resolver>().mockImplementationOnce(failing).mockResolvedValue(["192.0.2.1"]);
  const resolve = createResolver({ system, direct: hanging });
  await expect(resolve("a")).rejects.toThrow("no such name");
  expect(await resolve("a")).toEqual(["192.0.2.1"]);
});

test("while the system's look-ups are stuck, DNS answers, and no second look-up queues behind them", async () => {
  const system = vi.fn(hanging);
  const resolve = createResolver({ system, direct: async () => ["192.0.2.9"] });
  for (let round = 0; round < 2; round++) {
    const asking = resolve("a");
    await vi.advanceTimersByTimeAsync(10_000);
    expect(await asking).toEqual(["192.0.2.9"]);
  }
  expect(system).toHaveBeenCalledOnce();
});

test("a name that only the system knows is waited for", async () => {
  const system: Resolver = () => new Promise((resolve) => setTimeout(resolve, 3000, ["192.0.2.1"]));
  const asking = createResolver({ system, direct: failing })("a");
  await vi.advanceTimersByTimeAsync(3000);
  expect(await asking).toEqual(["192.0.2.1"]);
});

test("the system resolver reads the hosts file", async () => {
  expect(await systemResolver("localhost")).toContain("127.0.0.1");
});
