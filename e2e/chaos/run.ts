import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Env } from "@/testing/hookline-process";
import { createProduct } from "@/testing/outbox";
import { type ShiftedClock, shiftedClock } from "@/testing/shifted-clock";
import { readBooks, waitForEmptyQueue } from "./books";
import { consume } from "./consumers";
import { Dice } from "./dice";
import { type FaultKind, FAULTS, kill } from "./faults";
import { emptyLedger, type Ledger } from "./ledger";
import { readOutbox, writeToOutbox } from "./product";
import { Publishers } from "./publishers";
import { type MoodyReceiver, startMoodyReceiver } from "./receivers";
import { Victim } from "./victim";
import { createWebhooks, keepEditing } from "./webhooks";

const RECEIVERS = 4;
const CONSUMERS_PER_WEBHOOK = 2;
/** How many seconds each process's clock is off at the start, in a run that shifts clocks. */
const POSTGRES_SKEWS = [0, 0.5, -30];
const BURSTS_PER_ROUND = 4;
const SHOWN_SURPRISES = 20;

export interface ChaosPlan {
  /** The settings of an empty installation. */
  env: Env;
  /** An empty database for the product's outbox. Without one it is made on the tests' shared server. */
  outboxUrl?: string;
  seed: string;
  kills: number;
  /** They are mixed in among the kills. */
  faults: readonly FaultKind[];
  events: number;
  /** The clock that PostgreSQL was started with, for the fault `database-clock`. */
  databaseClock?: ShiftedClock;
  onProgress?(ledger: Ledger): void;
}

type Round = FaultKind | "kill" | "kill twice";

function roundsOf({ kills, faults }: ChaosPlan, dice: Dice): Round[] {
  const rounds: Round[] = [];
  for (let left = kills; left > 0; left -= rounds.at(-1) === "kill" ? 1 : 2) {
    rounds.push(left >= 2 && dice.chance(5) ? "kill twice" : "kill");
  }
  for (const fault of faults) rounds.splice(dice.between(0, rounds.length), 0, fault);
  return rounds;
}

/** Publishes up to `end` events, and calls `strike` at a random response on the way, or a moment after it. */
async function publishInto(strike: () => void, publishers: Publishers, [start, end]: [number, number], dice: Dice) {
  const strikeAt = dice.between(start + 1, end);
  const delayMs = dice.chance(50) ? 0 : dice.between(1, 40);
  let struck: Promise<void> | undefined;
  await publishers.publishUpTo(end, (accepted) => {
    if (accepted >= strikeAt) struck ??= (delayMs > 0 ? sleep(delayMs) : Promise.resolve()).then(strike);
  });
  await struck;
}

/** Each round has some bursts of events, and a fault in the last. Nothing waits for a dead server's leases to end. */
async function playRounds(plan: ChaosPlan, victims: Victim[], ledger: Ledger, dice: Dice): Promise<void> {
  const publishers = new Publishers(victims, ledger, dice.for("publishers"));
  const underWay = new Map<Victim, Promise<unknown>>();
  const rounds = roundsOf(plan, dice);
  let total = 0;
  for (const [index, round] of rounds.entries()) {
    const end = Math.round((plan.events * (index + 1)) / rounds.length);
    const burst = Math.floor((end - total) / BURSTS_PER_ROUND);
    for (let bursts = 1; bursts < BURSTS_PER_ROUND; bursts++) {
      await publishers.publishUpTo((total += burst));
      await sleep(dice.between(0, 300));
    }

    const victim = dice.pick(victims.filter((one) => !underWay.has(one)));
    const scene = { victim, ledger, dice: dice.for(`round ${index}`), databaseClock: plan.databaseClock };
    const strike = (): void => {
      const isKill = round === "kill" || round === "kill twice";
      if (!isKill) ledger.faults[round] = (ledger.faults[round] ?? 0) + 1;
      const fault = (isKill ? kill(scene, round === "kill twice") : FAULTS[round](scene))
        .catch((error: unknown) => ledger.surprises.push(`After "${round}": ${String(error)}`))
        .then(() => underWay.delete(victim));
      underWay.set(victim, fault);
    };
    await publishInto(strike, publishers, [total, end], dice);
    total = end;
    // One of several may still be out of action during the next round.
    while (underWay.size > (victims.length > 1 ? 1 : 0)) await Promise.race(underWay.values());
    plan.onProgress?.(ledger);
  }
  await Promise.all(underWay.values());
}

export async function runChaos(plan: ChaosPlan): Promise<Ledger> {
  const dice = new Dice(plan.seed);
  const ledger = emptyLedger();
  const calm = new AbortController();
  const done = new AbortController();
  const receivers: MoodyReceiver[] = [];
  const victims: Victim[] = [];
  try {
    while (receivers.length < RECEIVERS) {
      receivers.push(await startMoodyReceiver(ledger, dice.for(`receiver ${receivers.length}`), calm.signal));
    }
    const product = await createProduct({ url: plan.outboxUrl });
    const env = { ...plan.env, HOOKLINE_OUTBOX_URL: product.url, HOOKLINE_API_KEY: randomBytes(24).toString("hex") };
    for (const skew of plan.env.DATABASE_URL ? POSTGRES_SKEWS : [0]) {
      victims.push(await Victim.start(env, ledger, plan.faults.includes("clock") ? shiftedClock(skew) : null));
    }
    const [first] = victims as [Victim];

    const webhooks = await createWebhooks(first, receivers, ledger);
    const surroundings = { victims, ledger, calm: calm.signal, done: done.signal };
    const consuming = webhooks
      .flatMap((webhook) => (webhook.url ? [] : Array.from({ length: CONSUMERS_PER_WEBHOOK }, () => webhook)))
      .map((webhook, index) =>
        consume(webhook, surroundings, dice.for(`consumer ${index}`)).catch((error) =>
          ledger.surprises.push(String(error)),
        ),
      );
    await Promise.all([
      keepEditing({ victims, webhooks, ledger }, dice.for("edits"), calm.signal),
      writeToOutbox(product, ledger, dice.for("outbox"), calm.signal),
      playRounds(plan, victims, ledger, dice.for("kills")).finally(() => calm.abort()),
    ]);
    await readOutbox(product, ledger);
    await waitForEmptyQueue(first.server);
    done.abort();
    await Promise.all(consuming);
    await readBooks(first.server, ledger);
    return ledger;
  } catch (cause) {
    // Why a server did not come back is only in the ledger.
    throw new Error(["The run could not go on.", ...ledger.surprises.slice(-SHOWN_SURPRISES)].join("\n"), { cause });
  } finally {
    calm.abort();
    done.abort();
    await Promise.all([...victims.map((victim) => victim.retire()), ...receivers.map((receiver) => receiver.close())]);
  }
}
