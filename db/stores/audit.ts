import type { Row } from "../schema";
import { Store } from "./store";

export class AuditStore extends Store {
  async append(entry: Row<"auditLog">): Promise<void> {
    await this.orm.insert(this.tables.auditLog).values(entry);
  }
}
