import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { isOutage } from "@/db/errors";
import type { OutboxTable } from "@/db/outbox/table";
import { OUTBOX_HOLDS_RETENTION, type OutboxProblem } from "@/lib/contracts/operations/outbox";
import { isProblem } from "@/lib/contracts/problem";
import type { Services } from "@/lib/operations/context";
import type { OutboxMonitor } from "./monitor";
import { publishRows, ROW_BYTES, type Round } from "./publish-rows";
import { databaseProblem, publishingProblem } from "./trouble";

/** It polls, because LISTEN does not pass through a pooler, and NOTIFY would slow the product's commits. */
const POLL_MS = 40;
const RETRY_MS = 1_000;
const REPEAT_LOG_MS = 60_000;
const ROUND = { rows: 500, bytes: 2 * 1024 * 1024 };

/** Moves rows from the outbox into Hookline, a round at a time. Of several processes, any may take the next round. */
export class OutboxRelay {
  private running: Promise<void> | undefined;
  private isChecked = false;
  private doubtsStorage = false;
  /** How much of a full round the next one takes. */
  private portion = 1;
  private logged: { message: string; at: number } | undefined;

  constructor(
    private readonly table: OutboxTable,
    private readonly monitor: OutboxMonitor,
    private readonly services: Services,
    private readonly log: Logger,
  ) {}

  /** It runs until the process begins to stop. */
  start(): void {
    this.running ??= this.run();
  }

  /** Resolves once the last round has ended. */
  async stopped(): Promise<void> {
    await this.running;
  }

  /** One round. Gives how long to wait before the next, and never rejects. */
  async step(): Promise<number> {
    try {
      // Without the right to delete, the first rows would be published and the rest never reached.
      if (!this.isChecked) await this.table.check();
      this.isChecked = true;
      if (!(await this.storageResponds())) return RETRY_MS;
      const { settled, round } = await this.publishRound();
      if (settled > 0) this.logRefusals(round);
      if ("failure" in round) return this.failToPublish(round.failure);
      this.recover();
      return settled > 0 ? 0 : POLL_MS;
    } catch (error) {
      this.fail(databaseProblem(await this.explain(error)));
      this.isChecked = false;
      return RETRY_MS;
    }
  }

  private async publishRound(): Promise<{ settled: number; round: Round }> {
    let round: Round = { published: [], refused: [] };
    if (!(await this.table.anyWaiting())) return { settled: 0, round };
    const { portion } = this;
    const limits = { rows: Math.ceil(ROUND.rows * portion), bytes: ROUND.bytes * portion, rowBytes: ROW_BYTES };
    // A round that fails may have been too large for a slow link or a slow disk, and would then fail for ever.
    this.portion = Math.max(portion / 2, 1 / ROUND.rows);
    const settled = await this.table.takeRows(limits, async (rows) => {
      round = await publishRows(this.services, rows);
      // Noted here, because a publish that waited long has also lost its transaction, and `takeRows` then throws.
      this.doubtsStorage = "failure" in round;
      return round;
    });
    if (!("failure" in round)) this.portion = Math.min(portion * 2, 1);
    return { settled, round };
  }

  /** The check knows the SQL that fixes a missing table or right, which a statement's own error does not. */
  private async explain(error: unknown): Promise<unknown> {
    try {
      if (this.isChecked && !isOutage(error)) await this.table.check();
      return error;
    } catch (found) {
      return found;
    }
  }

  private async run(): Promise<void> {
    const { stopping } = this.services;
    while (!stopping.aborted) {
      const waitMs = await this.step();
      if (waitMs > 0) await sleep(waitMs, undefined, { signal: stopping, ref: false }).catch(() => {});
    }
  }

  /** One line for a round, without the reasons, which may name the keys of a payload. */
  private logRefusals({ refused }: Round): void {
    if (refused.length === 0) return;
    const fields = {
      rows: refused.length,
      first_id: refused[0]?.id,
      codes: [...new Set(refused.map(({ code }) => code))],
    };
    this.log.warn(fields, "Rows of the outbox were refused. Their column `error` says why");
  }

  /** A process that is cut off from Hookline's storage must not keep taking the lock from those that are not. */
  private async storageResponds(): Promise<boolean> {
    try {
      if (this.doubtsStorage) await this.services.registry.sync();
      this.doubtsStorage = false;
    } catch (error) {
      this.failToPublish(error);
    }
    return !this.doubtsStorage;
  }

  private failToPublish(error: unknown): number {
    // Reporting adds the stack of an error that nobody expected.
    if (this.fail(publishingProblem(error)) && !isProblem(error)) this.services.report(error, "publishing the outbox");
    return RETRY_MS;
  }

  /** Tells whether it was logged. The same problem comes every second, and is logged once a minute. */
  private fail(problem: OutboxProblem): boolean {
    const { message, sql } = (this.monitor.relayProblem = problem);
    if (this.services.stopping.aborted) return false;
    if (this.logged?.message === message && performance.now() - this.logged.at < REPEAT_LOG_MS) return false;
    this.logged = { message, at: performance.now() };
    const fields = { ...(sql && { sql }), retention: OUTBOX_HOLDS_RETENTION };
    this.log.warn(fields, sql ? `${message} The field sql has the statements that fix it.` : message);
    return true;
  }

  private recover(): void {
    if (this.logged) this.log.info("The outbox works again");
    this.logged = undefined;
    this.monitor.relayProblem = null;
  }
}
