import type { Publisher } from "../publisher";
import type { Traffic } from "../traffic";

export interface Setup {
  /** Webhook `i` is at `<receiverUrl>/<i>`, and each wants every `order.paid`. */
  receiverUrl: string;
  webhooks: number;
  /** In place of those webhooks: many customers, with webhooks of their own. */
  traffic?: Traffic;
  env?: Record<string, string>;
}

export interface Running {
  publisher: Publisher;
  /** Events are still accepted, and wait. */
  pause(): Promise<void>;
  resume(): Promise<void>;
  stop(): Promise<void>;
}

/** Each run gets a new one, on empty storage. */
export interface Contender<Subject extends Running = Running> {
  name: string;
  /** A slow one gets this share of a scenario's events, so that its run takes about as long as the others. */
  shareOfEvents?: number;
  start(setup: Setup): Promise<Subject>;
}
