import { setTimeout as sleep } from "node:timers/promises";
import type { Env } from "@/testing/hookline-process";
import { startServer } from "@/testing/server";
import { readBooks, waitForEmptyQueue } from "./books";
import { Dice } from "./dice";
import { emptyLedger, type Ledger } from "./ledger";
import { Publishers } from "./publishers";
import { type MoodyReceiver, startMoodyReceiver } from "./receivers";
import { Victim } from "./victim";
import { createWebhooks, keepEditing } from "./webhooks";

const RECEIVERS = 4;
const POSTGRES_PROCESSES = 3;
const BURSTS_PER_ROUND = 4;

export interface ChaosPlan {
  /** The settings of an empty installation. */
  env: Env;
  seed: string;
  kills: number;
  events: number;
  onProgress?(kills: number, ledger: Ledger): void;
}

/** Publishes up to `end` events, and calls `kill` at a random answer on the way, or a moment after it. */
async function publishInto(kill: () => void, publishers: Publishers, [start, end]: [number, number], dice: Dice) {
  const killAt = dice.between(start + 1, end);
  const delayMs = dice.chance(50) ? 0 : dice.between(1, 40);
  let killed: Promise<void> | undefined;
  await publishers.publishUpTo(end, (accepted) => {
    if (accepted >= killAt) killed ??= (delayMs > 0 ? sleep(delayMs) : Promise.resolve()).then(kill);
  });
  await killed;
}

/** Each round has some bursts of events, and a kill in the last. Nothing waits for a dead server's leases to end. */
async function publishAndKill(plan: ChaosPlan, victims: Victim[], ledger: Ledger, dice: Dice): Promise<void> {
  const publishers = new Publishers(victims, ledger, dice.for("publishers"));
  const restarts = new Map<Victim, Promise<unknown>>();
  let total = 0;
  for (let kills = 0; kills < plan.kills;) {
    const twice = kills + 2 <= plan.kills && dice.chance(5);
    kills += twice ? 2 : 1;
    const end = Math.round((plan.events * kills) / plan.kills);
    const burst = Math.floor((end - total) / BURSTS_PER_ROUND);
    for (let index = 1; index < BURSTS_PER_ROUND; index++) {
      await publishers.publishUpTo((total += burst));
      await sleep(dice.between(0, 300));
    }

    const victim = dice.pick(victims.filter((one) => !restarts.has(one)));
    const againAfterMs = twice ? dice.between(50, 1_000) : undefined;
    const kill = () =>
      void restarts.set(
        victim,
        victim.killAndRestart(againAfterMs).then(() => restarts.delete(victim)),
      );
    await publishInto(kill, publishers, [total, end], dice);
    total = end;
    // One of several may still be starting during the next round.
    while (restarts.size > (victims.length > 1 ? 1 : 0)) await Promise.race(restarts.values());
    plan.onProgress?.(kills, ledger);
  }
  await Promise.all(restarts.values());
}

export async function runChaos(plan: ChaosPlan): Promise<Ledger> {
  const dice = new Dice(plan.seed);
  const ledger = emptyLedger();
  const calm = new AbortController();
  const receivers: MoodyReceiver[] = [];
  const victims: Victim[] = [];
  try {
    while (receivers.length < RECEIVERS) {
      receivers.push(await startMoodyReceiver(ledger, dice.for(`receiver ${receivers.length}`), calm.signal));
    }
    const first = new Victim(await startServer({ env: plan.env }), ledger, receivers);
    victims.push(first);
    while (plan.env.DATABASE_URL && victims.length < POSTGRES_PROCESSES) {
      victims.push(new Victim(await startServer({ env: first.server.env }), ledger, receivers));
    }

    const webhooks = await createWebhooks(first, receivers, ledger);
    await Promise.all([
      keepEditing({ victims, webhooks, ledger }, dice.for("edits"), calm.signal),
      publishAndKill(plan, victims, ledger, dice.for("kills")).finally(() => calm.abort()),
    ]);
    await waitForEmptyQueue(first.server);
    await readBooks(first.server, ledger);
    return ledger;
  } finally {
    calm.abort();
    await Promise.all([...victims.map((victim) => victim.retire()), ...receivers.map((receiver) => receiver.close())]);
  }
}
