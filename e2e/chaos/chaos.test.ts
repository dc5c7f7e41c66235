import { it } from "vitest";
import { databaseEnv, engines } from "@/testing/engines";
import { balance } from "./balance";
import type { FaultKind } from "./faults";
import { runChaos } from "./run";

it.concurrent.for(engines)(
  "keeps every promise while it is killed and paused under load, on %s",
  { timeout: 240_000 },
  async (engine, { expect }) => {
    const faults: FaultKind[] = engine === "postgres" ? ["pause", "silence-one"] : ["pause"];
    const ledger = await runChaos({ env: await databaseEnv(engine), seed: "1", kills: 4, faults, events: 3_000 });

    const { broken, figures } = balance(ledger);
    expect(broken).toEqual({});
    expect(figures).toMatchObject({ kills: 4, pause: 1, "events accepted": 3_000 });
    expect(figures["requests that receivers failed"]).toBeGreaterThan(0);
    expect(figures["requests to ordered webhooks"]).toBeGreaterThan(0);
    expect(figures["deliveries pulled"]).toBeGreaterThan(0);
    expect(figures["outbox rows published"]).toBeGreaterThan(0);
    expect(figures["outbox rows rolled back"]).toBeGreaterThan(0);
    expect(figures["webhook edits"]).toBeGreaterThan(0);
  },
);
