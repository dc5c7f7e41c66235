import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, it, onTestFinished } from "vitest";
import { createProduct } from "@/testing/outbox";
import { startServer } from "@/testing/server";
import { temporaryFolder } from "@/testing/temporary-folder";

const RULES_FILE = fileURLToPath(new URL("../prometheus-alerts.yaml", import.meta.url));
const RULES = readFileSync(RULES_FILE, "utf8");
const ALERTS = [...RULES.matchAll(/- alert: (\w+)/g)].map(([, name]) => name);

/** Series with one value a minute, in promtool's notation: `5+2x3` is 5, 7, 9, 11. */
type Series = Record<string, string>;

const QUIET: Series = {
  "up{}": "1x60",
  "hookline_database_up{}": "1x60",
  'hookline_webhooks{health="down"}': "0x60",
  'hookline_webhooks{health="disabled"}': "4x60",
  "hookline_deliveries_failed_total{}": "7x60",
  'hookline_webhooks_disabled_total{reason="gone"}': "2x60",
  "hookline_backlog_deliveries{}": "20x60",
  "hookline_oldest_due_delivery_age_seconds{}": "1x60",
};

/** What differs from a quiet hour, and the only alert that fires at its end. */
const CASES: [story: string, changes: Series, alert: string | null][] = [
  ["nothing is wrong", {}, null],
  ["a webhook stays down", { 'hookline_webhooks{health="down"}': "0x50 1x9" }, "HooklineWebhooksDown"],
  ["a webhook has just gone down", { 'hookline_webhooks{health="down"}': "0x57 1x2" }, null],
  ["a delivery fails for good", { "hookline_deliveries_failed_total{}": "0x55 1x4" }, "HooklineDeliveriesFailed"],
  ["a delivery failed long ago", { "hookline_deliveries_failed_total{}": "0x20 1x39" }, null],
  ["a restart resets a counter", { "hookline_deliveries_failed_total{}": "7x55 0x4" }, null],
  [
    "Hookline disables a webhook",
    { 'hookline_webhooks_disabled_total{reason="gone"}': "0x30 1x29" },
    "HooklineWebhooksDisabled",
  ],
  ["a person disables a webhook", { 'hookline_webhooks{health="disabled"}': "4x30 5x29" }, null],
  ["the backlog keeps growing", { "hookline_backlog_deliveries{}": "0+100x60" }, "HooklineBacklogGrowing"],
  ["a small backlog grows", { "hookline_backlog_deliveries{}": "0+10x60" }, null],
  ["a burst is being sent", { "hookline_backlog_deliveries{}": "0x10 90000-1000x49" }, null],
  ["a delivery stays due", { "hookline_oldest_due_delivery_age_seconds{}": "0x39 0+60x20" }, "HooklineBacklogOld"],
  ["a delivery is a little late", { "hookline_oldest_due_delivery_age_seconds{}": "0x54 0+60x5" }, null],
  ["the outbox cannot be read", { "hookline_outbox_up{}": "1x55 0x4" }, "HooklineOutboxStopped"],
  ["the outbox falls behind", { "hookline_outbox_lag_seconds{}": "0x49 0+60x10" }, "HooklineOutboxLagging"],
  ["the outbox catches up with a burst", { "hookline_outbox_lag_seconds{}": "0x56 90 120 70 0" }, null],
  ["a row is refused", { "hookline_outbox_refused_rows{}": "0x58 1x1" }, "HooklineOutboxRowsRefused"],
  ["the database is unreachable", { "hookline_database_up{}": "1x55 0x4" }, "HooklineDatabaseUnreachable"],
  ["scrapes fail", { "up{}": "1x55 0x4" }, "HooklineNotScraped"],
  ["the scrape job is removed", { "up{}": "1x40 stale" }, "HooklineNotScraped"],
  ["one scrape fails", { "up{}": "1x59 0" }, null],
];

function expectPromtoolToPass(...args: string[]): void {
  const { error, status, stdout, stderr } = spawnSync("promtool", args, { encoding: "utf8" });
  expect([error, status], stdout + stderr).toEqual([undefined, 0]);
}

it("promtool accepts the rules", () => {
  expectPromtoolToPass("check", "rules", "--lint-fatal", RULES_FILE);
});

it.each(CASES)("alerts as it should when %s", (_story, changes, alert) => {
  const input_series = Object.entries({ ...QUIET, ...changes }).map(([series, values]) => ({
    series: series.replace("{", '{job="hookline",instance="a",'),
    values,
  }));
  const firing = {
    expr: 'count by (alertname) (ALERTS{alertstate="firing"})',
    eval_time: "60m",
    exp_samples: alert ? [{ labels: `{alertname="${alert}"}`, value: 1 }] : [],
  };
  const file = join(temporaryFolder("rules"), "test.yaml");
  const tests = [{ interval: "1m", input_series, promql_expr_test: [firing] }];
  // JSON is YAML too.
  writeFileSync(file, JSON.stringify({ rule_files: [RULES_FILE], tests }));
  expectPromtoolToPass("test", "rules", file);
});

it("every rule has a case in which it fires, and is in the manual", () => {
  expect(new Set(CASES.flatMap(([, , alert]) => alert ?? []))).toEqual(new Set(ALERTS));
  const page = readFileSync(new URL("../docs/monitoring.md", import.meta.url), "utf8");
  for (const alert of ALERTS) expect(page).toContain(`\`${alert}\``);
});

it("a new server has every series that the rules name, so that the first failure is seen as an increase", async () => {
  const server = await startServer({ env: { HOOKLINE_OUTBOX_URL: (await createProduct()).url } });
  onTestFinished(server.kill);
  const { text } = await server.api("GET", "/api/metrics");
  const named = new Set(RULES.match(/\bhookline_\w+(?:\{.*?\})?/g));
  expect(named).toContain('hookline_webhooks{health="down"}');
  for (const series of named) expect(text).toMatch(new RegExp(`^${series.replace(/[{}]/g, "\\$&")}[ {]`, "m"));
});
