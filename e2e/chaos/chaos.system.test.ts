import { randomBytes } from "node:crypto";
import { describe, it } from "vitest";
import { databaseEnv } from "@/testing/engines";
import { startPooler } from "@/testing/pooler";
import { startPostgres } from "@/testing/postgres";
import { runSql } from "@/testing/rows";
import { shiftedClock } from "@/testing/shifted-clock";
import { balance } from "./balance";
import { FAULTS_OF_ENGINE } from "./faults";
import { runChaos } from "./run";

describe.concurrent("keeps every promise", { timeout: 360_000 }, () => {
  it("on SQLite while its clock is stepped", async ({ expect }) => {
    const faults = Array(4).fill("clock");
    const ledger = await runChaos({ env: await databaseEnv("sqlite"), seed: "1", kills: 1, faults, events: 1_500 });
    const { broken, figures } = balance(ledger);
    expect(broken).toEqual({});
    expect(figures).toMatchObject({ clock: 4, "events accepted": 1_500 });
  });

  it("behind PgBouncer through every kind of fault", async ({ expect, onTestFinished }) => {
    const databaseClock = shiftedClock();
    const postgres = await startPostgres({ env: databaseClock.env, settings: { fsync: "off" } });
    onTestFinished(postgres.destroy);
    const pooler = await startPooler(postgres.url);
    onTestFinished(pooler.close);
    const env = { DATABASE_URL: pooler.url, HOOKLINE_SECRET: randomBytes(32).toString("hex") };
    await runSql({ DATABASE_URL: postgres.url }, "create database product");
    const outboxUrl = new URL("/product", pooler.url).href;
    const faults = FAULTS_OF_ENGINE.postgres;

    const { broken, figures } = balance(
      await runChaos({ env, outboxUrl, databaseClock, seed: "1", kills: 1, faults, events: 2_000 }),
    );
    expect(broken).toEqual({});
    expect(figures).toMatchObject({ ...Object.fromEntries(faults.map((kind) => [kind, 1])), "events accepted": 2_000 });
  });
});
