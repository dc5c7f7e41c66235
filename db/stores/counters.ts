import {
  and,
  asc,
  between,
  desc,
  eq,
  gt,
  gte,
  inArray,
  is,
  lte,
  or,
  type SQL,
  sql,
  type SQLWrapper,
} from "drizzle-orm";
import { SQLiteTable } from "drizzle-orm/sqlite-core";
import type { Row } from "../schema";
import { Store } from "./store";
import {
  addCounts,
  type CounterOwner,
  type Counts,
  HOUR_MS,
  hourOf,
  MINUTE_MS,
  minuteSlotOf,
  NO_COUNTS,
  startOfSlot,
  type Tally,
} from "./tally";

/** Periods of equal length from `since` on. Those shorter than an hour must be minutes of the last hour. */
export interface Periods {
  since: number;
  eachMs: number;
}

/** The most rows that are added up to find the busiest workspaces. */
const BUSIEST_ROWS = 20_000;

function total(column: SQLWrapper): SQL<number> {
  return sql`coalesce(sum(${column}), 0)`.mapWith(Number);
}

function totalsOf(counts: Record<keyof Counts, SQLWrapper>): Record<keyof Counts, SQL<number>> {
  const names = Object.keys(NO_COUNTS) as (keyof Counts)[];
  return Object.fromEntries(names.map((name) => [name, total(counts[name])])) as Record<keyof Counts, SQL<number>>;
}

function slotsWithin(slot: SQLWrapper, { since, eachMs }: Periods): SQL | undefined {
  const minutes = lte(slot, minuteSlotOf(since));
  return eachMs < HOUR_MS ? minutes : or(minutes, gte(slot, hourOf(since)));
}

/** Which period a slot is in, from 0. It has no parameter, since PostgreSQL groups only by the very text it selects. */
function periodOf(slot: SQLWrapper, { since, eachMs }: Periods): SQL<number> {
  const minute = sql`(case when ${slot} < 0 then -${slot} else ${slot} * 60 end)`;
  return sql`(${minute} - ${sql.raw(String(since / MINUTE_MS))}) / ${sql.raw(String(eachMs / MINUTE_MS))}`.mapWith(
    Number,
  );
}

function ownedBy(
  row: Record<keyof CounterOwner, SQLWrapper>,
  { webhookId, workspaceId }: CounterOwner,
): SQL | undefined {
  return and(eq(row.webhookId, webhookId), eq(row.workspaceId, workspaceId));
}

/** A counter is its row plus the changes that have not been folded into it, which one statement reads together. */
export class CounterStore extends Store {
  /** It waits for no other transaction. */
  add(tally: Tally): Promise<void> {
    const { counts, times } = tally.finish();
    return this.statements.addToCounters(counts, times);
  }

  /** Moves some of the changes into the counters' rows, and tells whether more are waiting. */
  fold(): Promise<boolean> {
    return this.statements.foldCounters();
  }

  async total(owner: CounterOwner): Promise<Counts> {
    const counts = this.counts();
    const [row] = await this.orm.select(totalsOf(counts)).from(counts).where(ownedBy(counts, owner));
    return row ?? NO_COUNTS;
  }

  /** Of the hours that a period touches. */
  async totalBetween(owner: CounterOwner, since: number, until: number): Promise<Counts> {
    const counts = this.counts();
    const [first, last] = [hourOf(since), hourOf(until)];
    const minutes = between(counts.slot, minuteSlotOf((last + 1) * HOUR_MS - 1), minuteSlotOf(first * HOUR_MS));
    const wanted = and(ownedBy(counts, owner), or(between(counts.slot, first, last), minutes));
    return (await this.orm.select(totalsOf(counts)).from(counts).where(wanted))[0] ?? NO_COUNTS;
  }

  async byPeriod(owner: CounterOwner, periods: Periods): Promise<(Counts & { period: number })[]> {
    const counts = this.counts();
    const period = periodOf(counts.slot, periods);
    return this.orm
      .select({ period, ...totalsOf(counts) })
      .from(counts)
      .where(and(ownedBy(counts, owner), slotsWithin(counts.slot, periods)))
      .groupBy(period);
  }

  /** All that the webhooks have had. What came before the first period is in period -1. */
  async ofWebhooks(
    webhookIds: readonly string[],
    periods: Periods,
  ): Promise<(Counts & { webhookId: string; period: number })[]> {
    const counts = this.counts();
    const isWithin = slotsWithin(counts.slot, periods)?.inlineParams();
    const period = sql`case when ${isWithin} then ${periodOf(counts.slot, periods)} else -1 end`.mapWith(Number);
    return this.orm
      .select({ webhookId: counts.webhookId, period, ...totalsOf(counts) })
      .from(counts)
      .where(inArray(counts.webhookId, [...webhookIds]))
      .groupBy(counts.webhookId, period);
  }

  async undelivered(webhookIds: readonly string[]): Promise<Map<string, number>> {
    const counts = this.counts();
    const rows = await this.orm
      .select({ webhookId: counts.webhookId, undelivered: total(counts.undelivered) })
      .from(counts)
      .where(inArray(counts.webhookId, [...webhookIds]))
      .groupBy(counts.webhookId);
    return new Map(rows.map((row) => [row.webhookId, row.undelivered]));
  }

  async responseTimes(
    owner: CounterOwner,
    periods: Periods,
  ): Promise<{ period: number; bucket: number; count: number }[]> {
    const { responseTimes, responseTimeChanges } = this.tables;
    const changes = this.orm.select().from(responseTimeChanges);
    const times = this.orm.select().from(responseTimes).unionAll(changes).as("times");
    const period = periodOf(times.slot, periods);
    return this.orm
      .select({ period, bucket: times.bucket, count: total(times.count) })
      .from(times)
      .where(and(ownedBy(times, owner), slotsWithin(times.slot, periods)))
      .groupBy(period, times.bucket);
  }

  /** By their deliveries. To bound the cost, it starts later than asked when many workspaces are busy. */
  async busiest(asked: Periods, limit: number): Promise<{ since: number; rows: (Counts & { workspaceId: string })[] }> {
    const periods = await this.affordablePart(asked);
    const all = this.counts();
    const ofWorkspaces = this.isOfWorkspace(all.webhookId);
    // Joined by `or`, the two ranges would make SQLite read the whole index.
    const minutes = lte(all.slot, minuteSlotOf(periods.since));
    const hours = periods.eachMs < HOUR_MS ? sql`false` : gte(all.slot, hourOf(periods.since));
    const counts = this.orm
      .select()
      .from(all)
      .where(and(ofWorkspaces, minutes))
      .unionAll(this.orm.select().from(all).where(and(ofWorkspaces, hours)))
      .as("recent");
    const deliveries = sql`sum(${counts.pending} + ${counts.succeeded} + ${counts.failed})`;
    const rows = await this.orm
      .select({ workspaceId: counts.workspaceId, ...totalsOf(counts) })
      .from(counts)
      .groupBy(counts.workspaceId)
      .having(gt(deliveries, 0))
      .orderBy(desc(deliveries), asc(counts.workspaceId))
      .limit(limit);
    return { since: periods.since, rows };
  }

  /** Adds about `limit` rows of each table, for minutes before `before`, to their hours. Tells whether more are left. */
  async rollUpMinutes(owner: CounterOwner, before: number, limit: number): Promise<boolean> {
    const { deliveryCounts, responseTimes } = this.tables;
    let hasMore = false;
    const someOld = async (table: typeof deliveryCounts | typeof responseTimes): Promise<SQL | undefined> => {
      const old = and(ownedBy(table, owner), between(table.slot, minuteSlotOf(before) + 1, -1));
      const rows = await this.orm.select({ slot: table.slot }).from(table).where(old).orderBy(table.slot).limit(limit);
      hasMore ||= rows.length === limit;
      const last = rows.at(-1);
      return last && and(old, lte(table.slot, last.slot));
    };
    const [oldCounts, oldTimes] = [await someOld(deliveryCounts), await someOld(responseTimes)];
    if (!oldCounts && !oldTimes) return false;

    const counts = new Map<number, Row<"deliveryCounts">>();
    for (const row of oldCounts ? await this.orm.delete(deliveryCounts).where(oldCounts).returning() : []) {
      const slot = hourOf(startOfSlot(row.slot));
      counts.set(slot, addCounts({ ...row, slot }, counts.get(slot) ?? NO_COUNTS));
    }
    const times = new Map<string, Row<"responseTimes">>();
    for (const row of oldTimes ? await this.orm.delete(responseTimes).where(oldTimes).returning() : []) {
      const slot = hourOf(startOfSlot(row.slot));
      const key = `${slot} ${row.bucket}`;
      times.set(key, { ...row, slot, count: row.count + (times.get(key)?.count ?? 0) });
    }
    await this.statements.addToCounters([...counts.values()], [...times.values()]);
    await this.fold();
    return hasMore;
  }

  /**
   * Lets a query use the index `delivery_counts_of_workspaces`. Given the plain condition, SQLite prefers the primary
   * key and reads every workspace's whole history. It cannot seek by a `case`, but still sees that the index applies.
   */
  private isOfWorkspace(webhookId: SQLWrapper): SQL {
    const condition = sql`${webhookId} = ''`;
    return is(this.tables.deliveryCounts, SQLiteTable) ? sql`case when ${condition} then 1 end` : condition;
  }

  private async affordablePart(asked: Periods): Promise<Periods> {
    const { deliveryCounts } = this.tables;
    const { slot } = deliveryCounts;
    const firstBeyond = async (within: SQL, newestFirst: SQL): Promise<number | undefined> => {
      const ofWorkspaces = and(this.isOfWorkspace(deliveryCounts.webhookId), within);
      const rows = await this.orm
        .select({ slot })
        .from(deliveryCounts)
        .where(ofWorkspaces)
        .orderBy(newestFirst)
        .offset(BUSIEST_ROWS)
        .limit(1);
      return rows[0] && startOfSlot(rows[0].slot);
    };
    const minute = await firstBeyond(lte(slot, minuteSlotOf(asked.since)), asc(slot));
    if (minute !== undefined) return { since: minute, eachMs: MINUTE_MS };
    const hour = asked.eachMs < HOUR_MS ? undefined : await firstBeyond(gte(slot, hourOf(asked.since)), desc(slot));
    return { ...asked, since: hour ?? asked.since };
  }

  // eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- Drizzle infers a subquery's type.
  private counts() {
    const { deliveryCounts, deliveryCountChanges } = this.tables;
    const changes = this.orm.select().from(deliveryCountChanges);
    return this.orm.select().from(deliveryCounts).unionAll(changes).as("counts");
  }
}
