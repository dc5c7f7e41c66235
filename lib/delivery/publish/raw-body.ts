import type { RawBody } from "@/lib/formats";

// Few events have a raw body, and none has metadata as well. So it is stored in the metadata's column, where the
// queue, the limits on memory, idempotency and erasure all cover it. Metadata holds only strings, and never starts so.
const START = '{"":{';

export function rawBodyText({ text, contentType }: RawBody): string {
  return JSON.stringify({ "": { text, contentType } });
}

export function holdsRawBody(metadata: string): boolean {
  return metadata.startsWith(START);
}

export function parseRawBody(metadata: string | null): RawBody | undefined {
  return metadata !== null && holdsRawBody(metadata) ? (JSON.parse(metadata) as { "": RawBody })[""] : undefined;
}
