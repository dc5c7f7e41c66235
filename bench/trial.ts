import type { Running, Setup } from "./contenders/contender";
import type { Load } from "./publisher";
import { Receiver, type ReceiverOptions } from "./receiver";
import { fieldsOf, type Traffic } from "./traffic";
import { KILOBYTE } from "./workload";

export const BATCHES: Pick<Load, "batchSize" | "connections" | "payloads"> = {
  batchSize: 100,
  connections: 8,
  payloads: KILOBYTE,
};
export const SINGLES: typeof BATCHES = { batchSize: 1, connections: 64, payloads: KILOBYTE };

export function perSecond(arrivals: Float64Array, startedAt: number): number {
  return (arrivals.length * 1000) / (arrivals.reduce((last, time) => Math.max(last, time)) - startedAt);
}

/** One contender and one receiver, with events numbered on from one measurement to the next. */
export class Trial<Subject extends Running = Running> {
  private next = 0;

  private constructor(
    readonly subject: Subject,
    readonly receiver: Receiver,
    private readonly webhooks: number,
    private readonly traffic: Traffic | undefined,
  ) {}

  static async run<Subject extends Running, Result>(
    start: (setup: Setup) => Promise<Subject>,
    { webhooks = 1, env, ...options }: Partial<Omit<Setup, "receiverUrl">> & ReceiverOptions,
    measure: (trial: Trial<Subject>) => Promise<Result>,
  ): Promise<Result> {
    const { traffic } = options;
    const receiver = await Receiver.start(options);
    const subject = await start({ receiverUrl: receiver.url, webhooks, traffic, env });
    try {
      const result = await measure(
        new Trial(subject, receiver, Math.max(webhooks, 1, ...(traffic?.webhooks ?? [])), traffic),
      );
      await receiver.untilRetried();
      return result;
    } finally {
      await subject.stop();
      receiver.close();
    }
  }

  /** Gives the first of that many unused event numbers. */
  reserve(events: number): number {
    return (this.next += events) - events;
  }

  /** Deliveries a second, from the first publish to the last receipt of a first attempt. */
  async throughput(events: number, load: Omit<Load, "first" | "events">): Promise<number> {
    const first = this.reserve(events);
    const arriving = this.receiver.expect(first, events, this.webhooks);
    const startedAt = performance.now();
    const ofTraffic = this.traffic && { payloads: this.traffic.payloads, fields: fieldsOf(this.traffic) };
    const [arrivals] = await Promise.all([
      arriving,
      this.subject.publisher.publish({ ...load, ...ofTraffic, first, events }),
    ]);
    return perSecond(arrivals, startedAt);
  }

  /** As `throughput`, after a fifth as many events that are not counted, for the JIT and the connections. */
  async warmThroughput(events: number, load: Omit<Load, "first" | "events">): Promise<number> {
    await this.throughput(Math.ceil(events / 5), load);
    return this.throughput(events, load);
  }

  /** Publishes events that nobody waits for yet. Gives the number of the first. */
  async fill(events: number, load: Omit<Load, "first" | "events">): Promise<number> {
    const first = this.reserve(events);
    await this.subject.publisher.publish({ ...load, first, events });
    return first;
  }

  /** Milliseconds from each publish to its receipt. */
  async latencies(events: number, rate: number): Promise<number[]> {
    const first = this.reserve(events);
    const [arrivals, sentAt] = await Promise.all([
      this.receiver.expect(first, events),
      this.subject.publisher.publishSteadily(first, events, rate, KILOBYTE),
    ]);
    return sentAt.map((time, index) => (arrivals[index] ?? NaN) - time);
  }
}
