import { setTimeout as sleep } from "node:timers/promises";
import { isLockTimeout, isOutOfSpace } from "@/db/errors";
import type { Services } from "@/lib/operations/context";

const PROBE_DEADLINE_MS = 2_000;
/** Health needs no key, so any number of requests share one probe and its result. */
const REUSE_MS = 1_000;
const LOCKED_PAUSE_MS = 200;
/** A nearly full disk may take the probe's small rows and refuse a real event. */
const FULL_DISK_COUNTS_MS = 10_000;

interface HealthReport {
  status: "ok" | "unavailable";
  /** Whether a publish can be stored. */
  database: "ok" | "unavailable";
  delivery: "ok" | "stalled" | "elsewhere";
}

/** Tells a load balancer whether this process can do its work. */
export class HealthCheck {
  private probe: { succeeded: Promise<boolean>; endedAt: number } | undefined;
  private outOfSpaceAt = -Infinity;

  constructor(
    private readonly services: Pick<Services, "database" | "report" | "stopping">,
    private readonly deliveryState: () => HealthReport["delivery"],
  ) {}

  async report(): Promise<HealthReport> {
    const database = (await this.canStore()) ? "ok" : "unavailable";
    const delivery = this.deliveryState();
    return { status: database === "ok" && delivery !== "stalled" ? "ok" : "unavailable", database, delivery };
  }

  /** Takes an error that a request has met. */
  noteFailure(error: unknown): void {
    if (isOutOfSpace(error)) this.outOfSpaceAt = performance.now();
  }

  private async canStore(): Promise<boolean> {
    if (performance.now() - this.outOfSpaceAt < FULL_DISK_COUNTS_MS) return false;
    if (!this.probe || performance.now() - this.probe.endedAt >= REUSE_MS) {
      const writing = this.write();
      const succeeded = Promise.race([writing, sleep(PROBE_DEADLINE_MS, false, { ref: false })]);
      const probe = (this.probe = { succeeded, endedAt: Infinity });
      // One that is overdue stays the only one until it ends, so that probes cannot pile up on the connections.
      void writing.then(() => (probe.endedAt = performance.now()));
    }
    // The probe may get a new connection while publishes still wait on a silent one.
    return (await this.probe.succeeded) && !this.services.database.suspectsSilence();
  }

  // A long wait for a lock would hold a connection on PostgreSQL, and the whole process on SQLite.
  private async write(): Promise<boolean> {
    const { database, report, stopping } = this.services;
    const deadline = performance.now() + PROBE_DEADLINE_MS;
    for (;;) {
      try {
        await database.transaction((stores) => stores.probe.rehearsePublish(), { lockWait: "brief" });
        return true;
      } catch (error) {
        if (stopping.aborted) return false;
        if (!isLockTimeout(error) || performance.now() >= deadline) {
          report(error, "checking health");
          return false;
        }
      }
      await sleep(LOCKED_PAUSE_MS, undefined, { ref: false });
    }
  }
}
