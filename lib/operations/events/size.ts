import { describeBytes, LIMITS } from "@/lib/contracts/limits";
import { Problem } from "@/lib/contracts/problem";

/** The size of an event's data. With its metadata it must be within the limit; `name` is the event in an error. */
export function measureEvent(name: string, data: string, metadata?: Record<string, string>): number {
  const dataBytes = Buffer.byteLength(data);
  const bytes = dataBytes + (metadata ? Buffer.byteLength(JSON.stringify(metadata)) : 0);
  if (bytes <= LIMITS.eventBytes) return dataBytes;
  const limit = describeBytes(LIMITS.eventBytes);
  throw new Problem(
    "too_large",
    `${name} has ${bytes.toLocaleString("en")} bytes. The limit for one event is ${limit}.`,
  );
}
