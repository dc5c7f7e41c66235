import { and, count, eq, gt, inArray, isNull, or, type SQL, sum } from "drizzle-orm";
import type { HealthState } from "@/lib/contracts/webhook";
import type { Row } from "../schema";
import { healthRank, rankIs } from "./health";
import { bytesOf, idRange, inChunks, inOrder, type PageQuery, type Sized, Store } from "./store";

export type WebhookRow = Row<"webhooks">;
export type Subscriber = Pick<WebhookRow, "id" | "events" | "filter" | "channels" | "format">;

/** Deleted webhooks are hidden from every read here. */
export class WebhookStore extends Store {
  async insert(row: WebhookRow): Promise<void> {
    const { webhooks, leases, webhookHealth } = this.tables;
    await this.orm.insert(webhooks).values(row);
    await this.orm.insert(leases).values({ webhookId: row.id, expiresAt: 0 });
    await this.orm.insert(webhookHealth).values({ webhookId: row.id, gaveUp: false, recoveryTotal: 0 });
  }

  async update(id: string, changes: Partial<WebhookRow>): Promise<void> {
    const { webhooks } = this.tables;
    await this.orm.update(webhooks).set(changes).where(eq(webhooks.id, id));
  }

  async get(id: string): Promise<WebhookRow | undefined> {
    return (await this.getMany([id]))[0];
  }

  /** The id of the workspace's webhook that has this id, uid or imported id. */
  async idOf(workspaceId: string, name: string): Promise<string | undefined> {
    const { webhooks } = this.tables;
    const named = or(...[webhooks.id, webhooks.uid, webhooks.importedId].map((column) => eq(column, name)));
    const wanted = and(named, this.inWorkspace(workspaceId));
    return (await this.orm.select({ id: webhooks.id }).from(webhooks).where(wanted).limit(1))[0]?.id;
  }

  async findByPullToken(hash: string): Promise<Pick<WebhookRow, "id" | "workspaceId"> | undefined> {
    const { webhooks } = this.tables;
    const wanted = and(eq(webhooks.pullTokenHash, hash), isNull(webhooks.deletedAt));
    return (
      await this.orm.select({ id: webhooks.id, workspaceId: webhooks.workspaceId }).from(webhooks).where(wanted)
    )[0];
  }

  async getMany(ids: readonly string[]): Promise<WebhookRow[]> {
    const { webhooks } = this.tables;
    const rows: WebhookRow[] = [];
    for (const some of inChunks(ids)) {
      const wanted = and(inArray(webhooks.id, some), isNull(webhooks.deletedAt));
      rows.push(...(await this.orm.select().from(webhooks).where(wanted)));
    }
    return rows;
  }

  /** Without a workspace, of all of them. */
  async list(
    workspaceId: string | null,
    query: PageQuery & { health?: { is: HealthState; at: number } },
  ): Promise<Sized[]> {
    const { webhooks, webhookHealth } = this.tables;
    const { health } = query;
    const hasHealth = health && rankIs(healthRank(this.tables, health.at), health.is);
    return this.orm
      .select({ id: webhooks.id, bytes: this.bytes() })
      .from(webhooks)
      .leftJoin(webhookHealth, eq(webhookHealth.webhookId, webhooks.id))
      .where(and(this.inWorkspace(workspaceId), idRange(webhooks.id, "wh", query), hasHealth))
      .orderBy(inOrder(webhooks.id, query))
      .limit(query.limit);
  }

  async sizesOf(ids: readonly string[]): Promise<Map<string, number>> {
    const { webhooks } = this.tables;
    const rows = await this.orm
      .select({ id: webhooks.id, bytes: this.bytes() })
      .from(webhooks)
      .where(inArray(webhooks.id, [...ids]));
    return new Map(rows.map((row) => [row.id, row.bytes]));
  }

  async anyHasFormat(workspaceId: string | null, format: string): Promise<boolean> {
    const { webhooks } = this.tables;
    const wanted = and(this.inWorkspace(workspaceId), eq(webhooks.format, format));
    return (await this.orm.select({ id: webhooks.id }).from(webhooks).where(wanted).limit(1)).length > 0;
  }

  async count(workspaceId: string): Promise<number> {
    const [row] = await this.orm
      .select({ total: count() })
      .from(this.tables.webhooks)
      .where(this.inWorkspace(workspaceId));
    return row?.total ?? 0;
  }

  /** What the workspace's webhooks store in the fields that can be large. */
  async totalBytes(workspaceId: string): Promise<number> {
    const [row] = await this.orm
      .select({ total: sum(this.bytes()) })
      .from(this.tables.webhooks)
      .where(this.inWorkspace(workspaceId));
    return Number(row?.total ?? 0);
  }

  async listSubscribers(workspaceId: string, after: string, limit: number): Promise<Subscriber[]> {
    const { id, events, filter, channels, format, disabledReason } = this.tables.webhooks;
    return this.orm
      .select({ id, events, filter, channels, format })
      .from(this.tables.webhooks)
      .where(and(this.inWorkspace(workspaceId), isNull(disabledReason), gt(id, after)))
      .orderBy(id)
      .limit(limit);
  }

  private bytes(): SQL<number> {
    const { sealed, events, filter, channels, metadata } = this.tables.webhooks;
    return bytesOf(sealed, events, filter, channels, metadata);
  }

  private inWorkspace(workspaceId: string | null): SQL | undefined {
    const { webhooks } = this.tables;
    return and(workspaceId === null ? undefined : eq(webhooks.workspaceId, workspaceId), isNull(webhooks.deletedAt));
  }
}
