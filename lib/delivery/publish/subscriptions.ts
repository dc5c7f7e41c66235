import type { Subscriber } from "@/db/stores/webhooks";
import { patternsMatching, typeKeyOf } from "@/lib/contracts/event-patterns";
import { sharesChannel } from "@/lib/contracts/labels";
import type { EventOrigin } from "@/lib/contracts/operations/events";
import type { Filter } from "@/lib/contracts/webhook";
import type { PathTree } from "@/lib/json/pick";
import { dataPathsOf, FilterSubject } from "./filter";

export interface Subscription {
  webhookId: string;
  filter: Filter | null;
  channels: readonly string[] | null;
  formatVersion: string;
}

interface Matchable {
  type: string;
  origin: EventOrigin;
  data: string;
  metadata?: Readonly<Record<string, string>>;
  channels?: readonly string[];
}

const MOST_REMEMBERED_TYPES = 1_000;
const FILTERS_BETWEEN_PAUSES = 50;

/** One workspace's active webhooks, and which of them get an event. */
export class Subscriptions {
  private readonly filters: Filter[] = [];
  private readonly byPattern = new Map<string, Subscription[]>();
  private readonly byType = new Map<string, Subscription[]>();
  private readonly byBuiltInType = new Map<string, Subscription[]>();
  private hasChannels = false;
  private paths: PathTree | undefined;

  add(webhook: Subscriber, formatVersion: string): void {
    const subscription = { webhookId: webhook.id, filter: webhook.filter, channels: webhook.channels, formatVersion };
    if (webhook.channels) this.hasChannels = true;
    if (webhook.filter) this.filters.push(webhook.filter);
    for (const pattern of webhook.events) {
      const others = this.byPattern.get(pattern);
      if (others) others.push(subscription);
      else this.byPattern.set(pattern, [subscription]);
    }
  }

  /** Before their channels and filters. */
  toType(typeKey: string, isBuiltIn: boolean): readonly Subscription[] {
    const byType = isBuiltIn ? this.byBuiltInType : this.byType;
    const known = byType.get(typeKey);
    if (known) return known;
    const found = [
      ...new Set(patternsMatching(typeKey, isBuiltIn).flatMap((pattern) => this.byPattern.get(pattern) ?? [])),
    ];
    if (byType.size >= MOST_REMEMBERED_TYPES) byType.clear();
    byType.set(typeKey, found);
    return found;
  }

  /** Those whose patterns, channels and filter match. It yields wherever it can pause. */
  *match({ type, origin, data, metadata = {}, channels }: Matchable): Generator<void, readonly Subscription[]> {
    const candidates = this.toType(typeKeyOf(type), origin === "built_in");
    if (this.filters.length === 0 && !this.hasChannels) return candidates;
    const subject = new FilterSubject(data, metadata, (this.paths ??= dataPathsOf(this.filters)));
    const matching: Subscription[] = [];
    let seen = 0;
    for (const subscription of candidates) {
      const { filter } = subscription;
      if (sharesChannel(subscription.channels, channels) && (!filter || subject.passes(filter)))
        matching.push(subscription);
      if (++seen % FILTERS_BETWEEN_PAUSES === 0) yield;
    }
    return matching.length === candidates.length ? candidates : matching;
  }

  /** For a small event inside a transaction, which cannot pause. */
  matchAtOnce(event: Matchable): readonly Subscription[] {
    for (const matching = this.match(event); ;) {
      const step = matching.next();
      if (step.done) return step.value;
    }
  }
}
