import { setTimeout as sleep } from "node:timers/promises";
import type { Relay } from "@/testing/relay";
import type { ShiftedClock } from "@/testing/shifted-clock";
import type { Dice } from "./dice";
import type { Ledger } from "./ledger";
import type { Victim } from "./victim";

/** Longer than a lease, so that the others take over. */
const LOST_MS = 18_000;
/** By then a process should have replaced its silent connections by itself. */
const SILENT_MS = 10_000;
/** A process that comes back first finishes what it had begun, and only then learns that its leases are gone. */
const AFTERMATH_MS = 5_000;
/** The longest that a process trusts a lease without renewing it. */
const TRUSTED_MS = 12_000;

export interface Scene {
  victim: Victim;
  ledger: Ledger;
  dice: Dice;
  /** PostgreSQL's, when it can be stepped. */
  databaseClock?: ShiftedClock;
}

/** Enters the fault as one during which another process may take the victim's webhooks. */
async function stall({ victim, ledger }: Scene, fault: () => Promise<unknown>): Promise<void> {
  const entry = { sender: victim.server.pid, from: performance.now(), until: Infinity };
  // On SQLite there is no other process, so nothing may be sent twice.
  if (victim.relay) ledger.stalls.push(entry);
  await victim.outOfAction(fault);
  entry.until = performance.now() + AFTERMATH_MS;
}

async function stopFor({ server }: Victim, durationMs: number): Promise<void> {
  process.kill(server.pid, "SIGSTOP");
  await sleep(durationMs);
  process.kill(server.pid, "SIGCONT");
}

/** One connection goes silent at a random byte, and `spread` may take others with it. */
async function silence(scene: Scene, durationMs: number, spread?: (relay: Relay) => void): Promise<void> {
  const relay = scene.victim.relay as Relay;
  await relay.silenceAt({ bytes: scene.dice.between(1, 30_000) });
  spread?.(relay);
  await stall(scene, () => sleep(durationMs).then(relay.mend));
}

// Stored due times follow the database's clock, so a retry waits for as long as that steps back.
function databaseOffset(dice: Dice): number {
  return dice.between(-10, 10);
}

export function kill({ victim, dice }: Scene, twice: boolean): Promise<void> {
  return victim.outOfAction(async () => {
    await victim.kill();
    if (twice) {
      const starting = victim.server.restart().catch(() => {});
      await sleep(dice.between(50, 1_000));
      await victim.kill();
      await starting;
    }
    await victim.server.restart();
  });
}

/** Every fault besides a kill. Each resolves when it is over. */
export const FAULTS = {
  pause: ({ victim, dice }: Scene) => victim.outOfAction(() => stopFor(victim, dice.between(200, 2_000))),
  freeze: (scene: Scene) => stall(scene, () => stopFor(scene.victim, LOST_MS)),
  "silence-one": (scene: Scene) => silence(scene, SILENT_MS),
  "silence-open": (scene: Scene) => silence(scene, SILENT_MS, (relay) => relay.silenceOpen()),
  "cut-off": (scene: Scene) => silence(scene, LOST_MS, (relay) => relay.cutOff()),

  // The server stays in action, because it must go on serving and sending without the product's database.
  async "outbox-cut-off"({ victim: { outboxRelay }, dice }: Scene) {
    await outboxRelay.silenceAt({ bytes: dice.between(1, 30_000) });
    outboxRelay.cutOff();
    await sleep(SILENT_MS).then(outboxRelay.mend);
  },

  // On SQLite the server's clock is the database's. On PostgreSQL it should not matter at all.
  async clock({ victim, dice }: Scene) {
    victim.clock?.shiftTo(victim.relay ? dice.pick([-3_600, -10, -0.5, 0.5, 10, 3_600]) : databaseOffset(dice));
  },

  // Leases end by this clock, so a step can give a webhook a second sender until the first one next renews.
  async "database-clock"({ ledger, dice, databaseClock }: Scene) {
    const from = performance.now();
    ledger.stalls.push({ sender: null, from, until: from + TRUSTED_MS + AFTERMATH_MS });
    databaseClock?.shiftTo(databaseOffset(dice));
  },
} satisfies Record<string, (scene: Scene) => Promise<void>>;

export type FaultKind = keyof typeof FAULTS;

export const FAULTS_OF_ENGINE: Record<"sqlite" | "postgres", readonly FaultKind[]> = {
  sqlite: ["pause", "freeze", "outbox-cut-off", "clock"],
  postgres: Object.keys(FAULTS) as FaultKind[],
};
