import { and, asc, count, eq, inArray, isNotNull, isNull, lte, or, type SQL, sql } from "drizzle-orm";
import type { HealthState } from "@/lib/contracts/webhook";
import type { BulkWrite } from "../engine";
import type { Row, Tables } from "../schema";
import { inChunks, Store } from "./store";

export type Health = Row<"webhookHealth">;

const SAVE_HEALTH: BulkWrite = { table: "webhookHealth", kind: "update", keys: ["webhookId"] };
const LAST_ATTEMPT = ["lastAttemptAt", "lastStatusCode"] satisfies (keyof Health)[];
const SAVE_LAST_ATTEMPT: BulkWrite = { ...SAVE_HEALTH, values: LAST_ATTEMPT };

/** From best to worst. One that a person disabled is no trouble, and one that Hookline disabled is missing events. */
const STATE_BY_RANK: readonly HealthState[] = ["healthy", "disabled", "degraded", "disabled", "down"];
const DISABLED_BY_HOOKLINE = 3;

export function healthStateOf(webhook: Row<"webhooks">, health: Health | undefined, now: number): HealthState {
  if (webhook.disabledReason !== null) return "disabled";
  if ((health?.downAt ?? Infinity) <= now) return "down";
  return (health?.degradedUntil ?? 0) > now ? "degraded" : "healthy";
}

/** The same as a place in `STATE_BY_RANK`, for webhooks joined with their health. It has no parameter, to be grouped by. */
export function healthRank({ webhooks, webhookHealth: health }: Tables, now: number): SQL<number> {
  return sql`(case when ${webhooks.disabledReason} = 'manual' then 1 when ${webhooks.disabledReason} is not null then 3
    when ${health.downAt} <= ${now} then 4 when ${health.degradedUntil} > ${now} then 2 else 0 end)`
    .inlineParams()
    .mapWith(Number);
}

export function rankIs(rank: SQL, state: HealthState): SQL {
  return inArray(
    rank,
    STATE_BY_RANK.flatMap((one, index) => (one === state ? [index] : [])),
  );
}

/** Where a method takes a workspace, null stands for all of them. */
export class HealthStore extends Store {
  async getMany(webhookIds: readonly string[]): Promise<Health[]> {
    const { webhookHealth } = this.tables;
    const rows: Health[] = [];
    for (const ids of inChunks(webhookIds)) {
      rows.push(...(await this.orm.select().from(webhookHealth).where(inArray(webhookHealth.webhookId, ids))));
    }
    return rows;
  }

  /** Writers take health first, and then deliveries, so that they cannot deadlock. */
  lock(webhookIds: readonly string[]): Promise<Health[]> {
    return this.statements.lockHealth(webhookIds);
  }

  save(rows: readonly Health[]): Promise<void> {
    return this.statements.bulk(SAVE_HEALTH, rows);
  }

  /** `before` has the same webhooks in the same order. Most attempts change two of a row's two dozen columns. */
  saveChanges(before: readonly Health[], after: readonly Health[]): Promise<void> {
    const fields = Object.keys(before[0] ?? {}) as (keyof Health)[];
    const others = fields.filter((field) => !LAST_ATTEMPT.some((usual) => usual === field));
    const whole = new Set(after.filter((row, index) => others.some((field) => row[field] !== before[index]?.[field])));
    return this.statements.together([
      () => this.save([...whole]),
      () =>
        this.statements.bulk(
          SAVE_LAST_ATTEMPT,
          after.filter((row) => !whole.has(row)),
        ),
    ]);
  }

  /** An outage that has been logged stays open, so that the first success still reports its end and catches up. */
  async forgetFailures(webhookId: string): Promise<void> {
    const { webhookHealth } = this.tables;
    await this.orm
      .update(webhookHealth)
      .set({
        failingSince: null,
        lastFailureAt: null,
        gaveUp: false,
        pausedUntil: null,
        recentAttempts: "",
        downAt: null,
        degradedUntil: null,
        outageStage: sql`nullif(${webhookHealth.outageStage}, 'starting')`,
      })
      .where(eq(webhookHealth.webhookId, webhookId));
  }

  async endPause(webhookId: string): Promise<void> {
    const { webhookHealth } = this.tables;
    await this.orm.update(webhookHealth).set({ pausedUntil: null }).where(eq(webhookHealth.webhookId, webhookId));
  }

  async noteConsumer(webhookId: string, now: number): Promise<void> {
    const { webhookHealth } = this.tables;
    await this.orm.update(webhookHealth).set({ consumerSeenAt: now }).where(eq(webhookHealth.webhookId, webhookId));
  }

  /** Enabled webhooks whose client certificate expires by then, and of which nobody has been warned. */
  listUnwarned(by: number, limit: number): Promise<{ webhookId: string; workspaceId: string; expiresAt: number }[]> {
    const { webhooks, webhookHealth } = this.tables;
    const { id: webhookId, workspaceId, certificateExpiresAt } = webhooks;
    const isUnwarned = sql`coalesce(${webhookHealth.warnedOfExpiry}, 0) <> ${certificateExpiresAt}`;
    return this.orm
      .select({ webhookId, workspaceId, expiresAt: sql`${certificateExpiresAt}`.mapWith(Number) })
      .from(webhooks)
      .innerJoin(webhookHealth, eq(webhookHealth.webhookId, webhookId))
      .where(and(lte(certificateExpiresAt, by), isNull(webhooks.disabledReason), this.within(null), isUnwarned))
      .limit(limit);
  }

  /** False when another process was first. */
  async noteWarned(webhookId: string, expiresAt: number): Promise<boolean> {
    const { webhookHealth: health } = this.tables;
    const noted = await this.orm
      .update(health)
      .set({ warnedOfExpiry: expiresAt })
      .where(and(eq(health.webhookId, webhookId), sql`coalesce(${health.warnedOfExpiry}, 0) <> ${expiresAt}`))
      .returning({ webhookId: health.webhookId });
    return noted.length > 0;
  }

  /** Enabled webhooks whose outage has reached its next stage. */
  async listOutagesToReport(now: number, announceAfterMs: number, limit: number): Promise<string[]> {
    const { outageStage, outageSince, downAt } = this.tables.webhookHealth;
    const isDown = lte(downAt, now);
    const isDue = or(
      and(eq(outageStage, "starting"), isDown),
      and(eq(outageStage, "logged"), isDown, lte(outageSince, now - announceAfterMs)),
      inArray(outageStage, ["ended", "recovered"]),
    );
    return this.listEnabled(and(inArray(outageStage, ["starting", "logged", "ended", "recovered"]), isDue), limit);
  }

  listDueCatchUps(now: number, limit: number): Promise<string[]> {
    const { catchUpAt } = this.tables.webhookHealth;
    return this.listEnabled(and(isNotNull(catchUpAt), lte(catchUpAt, now)), limit);
  }

  /** Moves a catch-up that is still set for `from`, or any that is due by then. Tells whether there was one. */
  async moveCatchUp(webhookId: string, from: { at: number } | { dueBy: number }, to: number | null): Promise<boolean> {
    const { webhookHealth: health } = this.tables;
    const isSet = "at" in from ? eq(health.catchUpAt, from.at) : lte(health.catchUpAt, from.dueBy);
    const moved = await this.orm
      .update(health)
      .set({ catchUpAt: to })
      .where(and(eq(health.webhookId, webhookId), isSet))
      .returning({ webhookId: health.webhookId });
    return moved.length > 0;
  }

  async countStates(
    scope: { workspaceId: string | null; webhookId?: string },
    now: number,
  ): Promise<Record<HealthState, number>> {
    const { webhooks, webhookHealth } = this.tables;
    const rank = healthRank(this.tables, now);
    const rows = await this.orm
      .select({ rank, total: count() })
      .from(webhooks)
      .innerJoin(webhookHealth, eq(webhookHealth.webhookId, webhooks.id))
      .where(and(this.within(scope.workspaceId), scope.webhookId ? eq(webhooks.id, scope.webhookId) : undefined))
      .groupBy(rank);
    const counts = { healthy: 0, degraded: 0, down: 0, disabled: 0 };
    for (const row of rows) counts[STATE_BY_RANK[row.rank] ?? "healthy"] += row.total;
    return counts;
  }

  /** A workspace without webhooks is missing. */
  async worstOf(workspaceIds: readonly string[], now: number): Promise<Map<string, HealthState | undefined>> {
    const { webhooks, webhookHealth } = this.tables;
    const rows = await this.orm
      .select({ id: webhooks.workspaceId, rank: sql`max(${healthRank(this.tables, now)})`.mapWith(Number) })
      .from(webhooks)
      .innerJoin(webhookHealth, eq(webhookHealth.webhookId, webhooks.id))
      .where(and(inArray(webhooks.workspaceId, [...workspaceIds]), isNull(webhooks.deletedAt)))
      .groupBy(webhooks.workspaceId);
    return new Map(rows.map(({ id, rank }) => [id, STATE_BY_RANK[rank]]));
  }

  /**
   * Down, disabled by Hookline, or with a last delivery that gave up or a certificate that expires by `expiringBy`: in
   * that order, and the longest down first.
   */
  async listNeedingAttention(
    workspaceId: string | null,
    { now, expiringBy }: { now: number; expiringBy: number },
    limit: number,
  ): Promise<{ id: string; rank: number }[]> {
    const { webhooks, webhookHealth } = this.tables;
    const rank = healthRank(this.tables, now);
    const atRisk = and(
      isNull(webhooks.disabledReason),
      or(eq(webhookHealth.gaveUp, sql`true`), lte(webhooks.certificateExpiresAt, expiringBy)),
    );
    return this.orm
      .select({ id: webhooks.id, rank })
      .from(webhooks)
      .innerJoin(webhookHealth, eq(webhookHealth.webhookId, webhooks.id))
      .where(and(this.within(workspaceId), or(sql`${rank} >= ${DISABLED_BY_HOOKLINE}`, atRisk)))
      .orderBy(
        sql`${rank} desc`,
        sql`coalesce(${webhookHealth.outageSince}, ${webhookHealth.causeAt}, 0)`,
        asc(webhooks.id),
      )
      .limit(limit);
  }

  private async listEnabled(where: SQL | undefined, limit: number): Promise<string[]> {
    const { webhooks, webhookHealth } = this.tables;
    const isEnabled = and(
      eq(webhooks.id, webhookHealth.webhookId),
      isNull(webhooks.disabledReason),
      isNull(webhooks.deletedAt),
    );
    const rows = await this.orm
      .select({ webhookId: webhookHealth.webhookId })
      .from(webhookHealth)
      .where(and(where, isNotNull(sql`(select 1 from ${webhooks} where ${isEnabled})`)))
      .limit(limit);
    return rows.map((row) => row.webhookId);
  }

  private within(workspaceId: string | null): SQL | undefined {
    const { webhooks } = this.tables;
    return and(workspaceId === null ? undefined : eq(webhooks.workspaceId, workspaceId), isNull(webhooks.deletedAt));
  }
}
