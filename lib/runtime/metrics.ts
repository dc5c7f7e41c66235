import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from "prom-client";
import { INSTALLATION } from "@/db/stores/tally";
import { ATTEMPT_ERROR_CODES } from "@/lib/contracts/operations/deliveries";
import type { Services } from "@/lib/operations/context";

export const METRICS_CONTENT_TYPE: string = Registry.PROMETHEUS_CONTENT_TYPE;

const OUTCOMES = ["success", ...ATTEMPT_ERROR_CODES];
const DURATION_BUCKETS = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60];

/** Counters are this process's own. Gauges come from the database, so every process gives the same. */
export class Metrics {
  private readonly registry = new Registry();
  private readonly requests: Counter<"operation" | "status">;
  private readonly backlog = this.gauge("hookline_backlog_deliveries", "Pending deliveries, due or not.");
  private readonly oldestDue = this.gauge(
    "hookline_oldest_due_delivery_age_seconds",
    "How long the longest-waiting delivery of an enabled webhook has been due.",
  );
  private readonly webhooks = new Gauge({
    name: "hookline_webhooks",
    help: "Webhooks by their health.",
    labelNames: ["health"],
    registers: [this.registry],
  });
  private readonly databaseUp = this.gauge("hookline_database_up", "1 when the database responded for this scrape.");
  private readonly outbox = {
    up: this.gauge("hookline_outbox_up", "1 when the outbox can be read and its rows can be published."),
    waiting: this.gauge("hookline_outbox_waiting_rows", "Rows of the outbox that are still to be published."),
    lag: this.gauge("hookline_outbox_lag_seconds", "The age of the first waiting row of the outbox."),
    refused: this.gauge("hookline_outbox_refused_rows", "Rows of the outbox that were refused and are still there."),
  };
  private watchesProcess = false;

  constructor(private readonly services: Services) {
    const registers = [this.registry];
    this.requests = new Counter({
      name: "hookline_api_requests_total",
      help: "API requests by operation and HTTP status.",
      labelNames: ["operation", "status"],
      registers,
    });
    const published = new Counter({ name: "hookline_events_published_total", help: "Events stored.", registers });
    const attempts = new Counter({
      name: "hookline_attempts_total",
      help: "Attempts by outcome: success, or the error's code.",
      labelNames: ["outcome"],
      registers,
    });
    const durations = new Histogram({
      name: "hookline_attempt_duration_seconds",
      help: "From the start of an attempt to its response or failure.",
      buckets: DURATION_BUCKETS,
      registers,
    });

    // A series that starts at zero lets `rate()` see its first failure.
    for (const outcome of OUTCOMES) attempts.inc({ outcome }, 0);
    services.activity.on("published", (count) => published.inc(count));
    services.activity.on("attempted", ({ log }) => {
      attempts.inc({ outcome: log.errorCode ?? "success" });
      durations.observe(log.durationMs / 1000);
    });
    this.countTrouble();
  }

  countRequest(operation: string, status: number): void {
    this.requests.inc({ operation, status });
  }

  /** In Prometheus's text format. */
  async scrape(): Promise<string> {
    // These sample the event loop all the time, which only a process that is scraped should pay for.
    if (!this.watchesProcess) collectDefaultMetrics({ register: this.registry });
    this.watchesProcess = true;
    await Promise.all([this.readBacklog(), this.readOutbox()]);
    return this.registry.metrics();
  }

  private countTrouble(): void {
    const { activity } = this.services;
    const counter = (name: string, help: string, labelNames: string[] = []): Counter =>
      new Counter({ name, help, labelNames, registers: [this.registry] });
    const failed = counter("hookline_deliveries_failed_total", "Deliveries that failed with no retry left.");
    const down = counter("hookline_webhooks_down_total", "Times that a webhook went down.");
    const disabled = counter("hookline_webhooks_disabled_total", "Webhooks that Hookline disabled.", ["reason"]);
    for (const reason of ["gone", "failing"]) disabled.inc({ reason }, 0);
    activity.on("gaveUp", () => failed.inc());
    activity.on("wentDown", () => down.inc());
    activity.on("disabled", (reason) => disabled.inc({ reason }));
  }

  private async readBacklog(): Promise<void> {
    const { scans, clock, report } = this.services;
    try {
      this.backlog.set((await scans.run("(metrics)", ({ counters }) => counters.total(INSTALLATION))).pending);
      const states = await scans.run("(metrics)", ({ health }) =>
        health.countStates({ workspaceId: null }, clock.now()),
      );
      for (const [health, count] of Object.entries(states)) this.webhooks.set({ health }, count);
      const dueAt = await scans.run("(metrics)", ({ backlog }) => backlog.earliestDueTime());
      this.oldestDue.set(dueAt === null ? 0 : Math.max(clock.now() - dueAt, 0) / 1000);
      this.databaseUp.set(1);
    } catch (error) {
      report(error, "measuring the backlog");
      this.backlog.remove();
      this.oldestDue.remove();
      this.webhooks.reset();
      this.databaseUp.set(0);
    }
  }

  /** A figure that is not known is left out, as all are without an outbox. */
  private async readOutbox(): Promise<void> {
    const { enabled, problem, waiting, lag_seconds, refused } = await this.services.outbox.status();
    const show = (gauge: Gauge, value: number | null): void => (value === null ? gauge.remove() : gauge.set(value));
    show(this.outbox.up, enabled ? Number(problem === null) : null);
    show(this.outbox.waiting, waiting);
    show(this.outbox.lag, lag_seconds);
    show(this.outbox.refused, refused);
  }

  private gauge(name: string, help: string): Gauge {
    return new Gauge({ name, help, registers: [this.registry] });
  }
}
