import { PassThrough } from "node:stream";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { collectBody } from "./collect-body";

const KIB = 1024;
const MIB = 1024 * KIB;

function upload(firstBytes: number) {
  const stream = new PassThrough();
  const outcome = collectBody(stream, { bytes: 16 * MIB, of: "a test" }).then(
    (body) => body?.length,
    (problem) => problem.details.code,
  );
  stream.write(Buffer.alloc(firstBytes));
  return { stream, outcome };
}

beforeEach(() => void vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] }));
afterEach(() => void vi.useRealTimers());

it("joins chunks of any size in order", async () => {
  const stream = new PassThrough();
  const chunks = [1, 1, 5, 300, 2, 70_000, 1].map((size, index) => Buffer.alloc(size, index));
  const body = collectBody(stream, { bytes: 70_310, of: "a test" });
  for (const chunk of chunks) stream.write(chunk);
  stream.end();
  expect((await body)?.equals(Buffer.concat(chunks))).toBe(true);
});

it("gives up on an upload that trickles, and waits for one that is slow but steady", async () => {
  const [trickling, steady] = [upload(1), upload(1)];
  for (let round = 0; round < 5; round++) {
    await vi.advanceTimersByTimeAsync(9_000);
    trickling.stream.write("1");
    steady.stream.write(Buffer.alloc(16 * KIB));
  }
  for (const { stream } of [trickling, steady]) stream.end();
  expect(await trickling.outcome).toBe("request_timeout");
  expect(await steady.outcome).toBe(80 * KIB + 1);
});

it("refuses large uploads past 64 MiB together, still takes small ones, and has room again when they are gone", async () => {
  const whole = (bytes: number) => {
    const { stream, outcome } = upload(bytes);
    stream.end();
    return outcome;
  };
  const stalled = Array.from({ length: 4 }, () => upload(16 * MIB));
  expect(await whole(MIB)).toBe("rate_limited");
  expect(await whole(KIB)).toBe(KIB);

  stalled[0].stream.destroy();
  expect(await stalled[0].outcome).toBe("unreadable_body");
  expect(await whole(16 * MIB)).toBe(16 * MIB);
  await vi.advanceTimersByTimeAsync(10_000);
  expect(await Promise.all(Array.from({ length: 4 }, () => whole(16 * MIB)))).toEqual(Array(4).fill(16 * MIB));
});
