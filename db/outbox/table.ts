import { Heartbeat } from "../engines/postgres/heartbeat";
import { Pool } from "../engines/postgres/pool";
import { settleTls } from "../engines/postgres/tls";
import { checkSetup } from "./setup-check";
import {
  anyWaiting,
  type OutboxFigures,
  type OutboxRow,
  type Outcomes,
  readFigures,
  type ReadLimits,
  readWaiting,
  settle,
  tryLock,
} from "./statements";

interface Link {
  pool: Pool;
  heartbeat: Heartbeat;
}

/**
 * The outbox in the product's PostgreSQL. It connects when it is first used, in the way of Hookline's own storage: with
 * the same TLS rules, the same bounds on every wait, and the heartbeat that ends a frozen process's transaction.
 */
export class OutboxTable {
  private connecting: Promise<Link> | undefined;
  private link: Link | undefined;
  private isClosed = false;

  constructor(private readonly url: string) {}

  /** Throws an `OutboxSetupError` when the table, a column or a right is missing. */
  async check(): Promise<void> {
    const pool = await this.pool();
    try {
      await checkSetup(pool);
    } catch (error) {
      // Only a new session sees a changed search path, or finds the new primary.
      pool.dropIdle();
      throw error;
    }
  }

  async anyWaiting(): Promise<boolean> {
    return anyWaiting(await this.pool());
  }

  /**
   * Hands the first waiting rows to `publish`, and then deletes or marks those that it dealt with. Gives how many that
   * were, which is 0 while another process is at it.
   */
  async takeRows(limits: ReadLimits, publish: (rows: OutboxRow[]) => Promise<Outcomes>): Promise<number> {
    return (await this.pool()).transaction("patient", async (connection) => {
      const { isLocked, isUnicode } = await tryLock(connection);
      if (!isLocked) return 0;
      return settle(connection, await publish(await readWaiting(connection, limits)), isUnicode);
    });
  }

  async figures(mostCounted: number, mostListed: number): Promise<OutboxFigures> {
    return readFigures(await this.pool(), mostCounted, mostListed);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.link?.pool.close();
    await this.link?.heartbeat.stop();
  }

  private async pool(): Promise<Pool> {
    this.connecting ??= this.connect().catch((error: unknown) => {
      this.connecting = undefined;
      throw error;
    });
    return (await this.connecting).pool;
  }

  private async connect(): Promise<Link> {
    const config = await settleTls({
      connectionString: this.url,
      application_name: "hookline outbox",
      keepAlive: true,
      connectionTimeoutMillis: 5_000,
    });
    if (this.isClosed) throw new Error("The outbox has been closed.");
    const pool = new Pool(config);
    return (this.link = { pool, heartbeat: new Heartbeat(config, pool, async () => {}) });
  }
}
