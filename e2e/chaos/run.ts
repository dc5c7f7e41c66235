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
  /** Between two rounds. */
  onProgress?(ledger: Ledger): void | Promise<void>;
}

/** Publishes in bursts, and kills a server in the last burst of each round. Nothing waits for its leases to end. */
async function publishAndKill(plan: ChaosPlan, victims: Victim[], ledger: Ledger, dice: Dice): Promise<void> {
  const publishers = new Publishers(victims, ledger, dice.for("publishers"));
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

    const victim = dice.pick(victims);
    const killAt = dice.between(total + 1, end);
    const delayMs = dice.chance(50) ? 0 : dice.between(1, 40);
    const againAfterMs = twice ? dice.between(50, 1_000) : undefined;
    const kill = async (): Promise<void> => {
      if (delayMs > 0) await sleep(delayMs);
      await victim.killAndRestart(againAfterMs);
    };
    await new Promise<unknown>((resolve, reject) => {
      let killing = false;
      const publishing = publishers.publishUpTo(end, (accepted) => {
        if (killing || accepted < killAt) return;
        killing = true;
        resolve(Promise.all([kill(), publishing]));
      });
      publishing.catch(reject);
    });
    total = end;
    await plan.onProgress?.(ledger);
  }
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
    const first = new Victim(await startServer({ env: plan.env }), ledger);
    victims.push(first);
    while (plan.env.DATABASE_URL && victims.length < POSTGRES_PROCESSES) {
      victims.push(new Victim(await startServer({ env: first.server.env }), ledger));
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
