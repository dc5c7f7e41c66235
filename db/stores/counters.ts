import { and, type Column, eq, gte, inArray, type SQL, sql } from "drizzle-orm";
import type { DeliveryStatus } from "@/lib/contracts/operations/deliveries";
import type { BulkWrite } from "../engine";
import type { Row } from "../schema";
import { Store } from "./store";
import type { Tally } from "./tally";

export type OutcomeCounts = Record<DeliveryStatus, number>;

const HOURLY_KEYS = ["webhookId", "workspaceId", "hour"];
const ADD_COUNTS: BulkWrite = { table: "deliveryCounts", kind: "add", keys: HOURLY_KEYS };
const ADD_TIMES: BulkWrite = { table: "responseTimes", kind: "add", keys: [...HOURLY_KEYS, "bucket"] };

function total(column: Column): SQL<number> {
  return sql`sum(${column})`.mapWith(Number);
}

/** Where a method takes webhooks, `WHOLE_WORKSPACE` stands for all of them together. */
export class CounterStore extends Store {
  async add(tally: Tally): Promise<void> {
    const { counts, times } = tally.finish();
    await this.statements.bulk(ADD_COUNTS, counts);
    await this.statements.bulk(ADD_TIMES, times);
  }

  async totals(workspaceId: string, webhookIds: readonly string[]): Promise<Map<string, OutcomeCounts>> {
    const { webhookId, pending, succeeded, failed } = this.tables.deliveryCounts;
    const rows = await this.orm
      .select({ webhookId, counts: { succeeded: total(succeeded), failed: total(failed), pending: total(pending) } })
      .from(this.tables.deliveryCounts)
      .where(this.countsOf(workspaceId, webhookIds))
      .groupBy(webhookId);
    return new Map(rows.map((row) => [row.webhookId, row.counts]));
  }

  async hourly(workspaceId: string, webhookIds: readonly string[], fromHour: number): Promise<Row<"deliveryCounts">[]> {
    const { deliveryCounts } = this.tables;
    const wanted = and(this.countsOf(workspaceId, webhookIds), gte(deliveryCounts.hour, fromHour));
    return this.orm.select().from(deliveryCounts).where(wanted);
  }

  async responseTimes(
    workspaceId: string,
    webhookId: string,
    fromHour: number,
  ): Promise<Pick<Row<"responseTimes">, "hour" | "bucket" | "count">[]> {
    const times = this.tables.responseTimes;
    return this.orm
      .select({ hour: times.hour, bucket: times.bucket, count: times.count })
      .from(times)
      .where(and(eq(times.webhookId, webhookId), eq(times.workspaceId, workspaceId), gte(times.hour, fromHour)));
  }

  private countsOf(workspaceId: string, webhookIds: readonly string[]): SQL | undefined {
    const { deliveryCounts } = this.tables;
    return and(inArray(deliveryCounts.webhookId, [...webhookIds]), eq(deliveryCounts.workspaceId, workspaceId));
  }
}
