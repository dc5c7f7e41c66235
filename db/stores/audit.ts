import { and, type Column, desc, eq, gte, inArray, lt, type SQL } from "drizzle-orm";
import type { Row } from "../schema";
import { bytesOf, idRange, type PageQuery, type Period, type Sized, Store } from "./store";

export type AuditRow = Row<"auditLog">;

interface AuditQuery extends PageQuery, Period {
  workspaceId?: string;
  actorId?: string;
  action?: string;
  target?: string;
  notBefore?: number;
}

function matches(column: Column, value: string | undefined): SQL | undefined {
  return value === undefined ? undefined : eq(column, value);
}

export class AuditStore extends Store {
  async append(entry: AuditRow): Promise<void> {
    await this.orm.insert(this.tables.auditLog).values(entry);
  }

  /** Removes up to `limit` of the oldest entries, and gives their number. */
  async removeBefore(time: number, limit: number): Promise<number> {
    const { auditLog } = this.tables;
    const { id, createdAt } = auditLog;
    const isOld = and(idRange(id, "aud", { until: time }), lt(createdAt, time));
    const oldest = this.orm.select({ id }).from(auditLog).where(isOld).orderBy(id).limit(limit);
    return (await this.orm.delete(auditLog).where(inArray(id, oldest)).returning({ id })).length;
  }

  /** Newest first. */
  async getMany(ids: string[]): Promise<AuditRow[]> {
    const { auditLog } = this.tables;
    return this.orm.select().from(auditLog).where(inArray(auditLog.id, ids)).orderBy(desc(auditLog.id));
  }

  /** Each filter has an index that ends in the id, so a page with one filter costs the same at any size. */
  async list(query: AuditQuery): Promise<Sized[]> {
    const { auditLog } = this.tables;
    return this.orm
      .select({ id: auditLog.id, bytes: bytesOf(auditLog.details) })
      .from(auditLog)
      .where(
        and(
          matches(auditLog.workspaceId, query.workspaceId),
          matches(auditLog.actorId, query.actorId),
          matches(auditLog.action, query.action),
          matches(auditLog.target, query.target),
          idRange(auditLog.id, "aud", query),
          query.notBefore === undefined ? undefined : gte(auditLog.createdAt, query.notBefore),
        ),
      )
      .orderBy(desc(auditLog.id))
      .limit(query.limit);
  }
}
