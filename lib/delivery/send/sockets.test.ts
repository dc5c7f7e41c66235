import { Socket } from "node:net";
import { expect, test } from "vitest";
import { waitUntil } from "@/testing/wait";
import { firstToConnect } from "./sockets";

test("a silent address does not hold up the next, and a slow one is not given up", async () => {
  const tries = new Map<string, (socket: Socket) => void>();
  const open = (address: string) => new Promise<Socket>((resolve) => tries.set(address, resolve));
  const connecting = firstToConnect(["2001:db8::1", "2001:db8::2", "192.0.2.1"], open, new AbortController().signal);
  await waitUntil(() => tries.size === 3);
  expect([...tries.keys()]).toEqual(["2001:db8::1", "192.0.2.1", "2001:db8::2"]);

  const [slow, slower] = [new Socket(), new Socket()];
  tries.get("2001:db8::1")?.(slow);
  tries.get("192.0.2.1")?.(slower);
  expect(await connecting).toBe(slow);
  expect([slow.destroyed, slower.destroyed]).toEqual([false, true]);
});
