import type { MessagePort } from "node:worker_threads";
import type { SendRequest, SendResult } from "../types";

export interface ThreadSettings {
  proxyUrl: string | null;
  /** Names are looked up by the main thread, because all threads share Node's pool and so need one budget for it. */
  lookupPort: MessagePort;
}

/** Requests travel together, because a message costs more than a request in it. */
export interface ToThread {
  /** Present when the list has changed. */
  allowedNetworks?: readonly string[];
  firstId: number;
  /** JSON text of `PackedRequest[]`, which is quicker to make and to read than a clone of so many small objects. */
  requests: string;
  /** One after another. It is handed over; a clone of a small Buffer would copy all of Node's shared pool. */
  bodies: ArrayBuffer;
}

type PackedRequest = Omit<SendRequest, "body"> & { body: number };

function bodiesOf(requests: readonly SendRequest[]): ArrayBuffer {
  const bytes = requests.reduce((sum, { body }) => sum + body.length, 0);
  const first = requests[0]?.body;
  const hasOwnMemory = bytes > Buffer.poolSize && first?.length === bytes && first.buffer.byteLength === bytes;
  if (hasOwnMemory) return first.buffer as ArrayBuffer;
  const all = Buffer.allocUnsafeSlow(bytes);
  let offset = 0;
  for (const { body } of requests) offset += body.copy(all, offset);
  return all.buffer;
}

export function packRequests(firstId: number, requests: readonly SendRequest[]): ToThread {
  const packed = requests.map((request): PackedRequest => ({ ...request, body: request.body.length }));
  return { firstId, requests: JSON.stringify(packed), bodies: bodiesOf(requests) };
}

export function unpackRequests({ requests, bodies }: ToThread): SendRequest[] {
  let offset = 0;
  return (JSON.parse(requests) as PackedRequest[]).map((request) => {
    const body = Buffer.from(bodies, offset, request.body);
    offset += body.length;
    return { ...request, body };
  });
}

export type FromThread = [id: number, result: SendResult][];
