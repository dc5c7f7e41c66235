import { postgres, type RunningHookline } from "../contenders/hookline";
import { canLimitCpu, withCpuShare } from "../cpu-share";
import { REAL } from "../traffic";
import { BATCHES, Trial } from "../trial";
import type { Scenario } from "./scenario";

/** Small enough that two cores have time left for a second process, the database, the publisher and the receiver. */
const SHARE_OF_A_CORE = 0.25;

async function heldToItsShare(trial: Trial<RunningHookline>, events: number): Promise<number> {
  const { pids } = trial.subject;
  // Each process gets the same warm-up, at full speed. Compiling would otherwise use much of its share.
  await trial.throughput(events * pids.length * 2, BATCHES);
  return withCpuShare(pids, SHARE_OF_A_CORE, () => trial.throughput(events, BATCHES));
}

export const scaling: Scenario = async ({ report, all, events = 5_000 }) => {
  if (!canLimitCpu()) return console.log("\nSkipped scaling: it needs the right to create cgroups, which root has.");
  await report.compare(
    `Real traffic in batches, each process held to ${SHARE_OF_A_CORE} of a core (deliveries a second)`,
    postgres
      .filter((contender) => all.includes(contender))
      .map(({ name, start }) => async () => ({
        [name]: await Trial.run(start, { traffic: REAL }, (trial) => heldToItsShare(trial, events)),
      })),
    ["PostgreSQL, 1 process"],
  );
};
