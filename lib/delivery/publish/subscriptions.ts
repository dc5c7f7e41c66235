import type { Subscriber } from "@/db/stores/webhooks";
import { patternsMatching } from "@/lib/contracts/event-patterns";
import type { Filter } from "@/lib/contracts/webhook";

export interface Subscription {
  webhookId: string;
  filter: Filter | null;
  formatVersion: string;
}

const MOST_REMEMBERED_TYPES = 1_000;

/** One workspace's active webhooks, found by event type. */
export class Subscriptions {
  private readonly byPattern = new Map<string, Subscription[]>();
  private readonly byType = new Map<string, Subscription[]>();

  add(webhook: Subscriber, formatVersion: string): void {
    const subscription = { webhookId: webhook.id, filter: webhook.filter, formatVersion };
    for (const pattern of webhook.events) {
      const others = this.byPattern.get(pattern);
      if (others) others.push(subscription);
      else this.byPattern.set(pattern, [subscription]);
    }
  }

  without(webhookId: string): Subscriptions {
    const rest = new Subscriptions();
    for (const [pattern, all] of this.byPattern) {
      rest.byPattern.set(
        pattern,
        all.filter((subscription) => subscription.webhookId !== webhookId),
      );
    }
    return rest;
  }

  toType(typeKey: string): readonly Subscription[] {
    const known = this.byType.get(typeKey);
    if (known) return known;
    const found = [...new Set(patternsMatching(typeKey).flatMap((pattern) => this.byPattern.get(pattern) ?? []))];
    if (this.byType.size >= MOST_REMEMBERED_TYPES) this.byType.clear();
    this.byType.set(typeKey, found);
    return found;
  }
}
