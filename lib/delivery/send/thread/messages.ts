import type { SendRequest, SendResult } from "../types";

export interface ThreadSettings {
  proxyUrl: string | null;
}

/** Requests travel together, because a message costs more than a request in it. */
export interface ToThread {
  /** Present when the list has changed. */
  allowedNetworks?: readonly string[];
  firstId: number;
  requests: SendRequest[];
}

export type FromThread = [id: number, result: SendResult][];
