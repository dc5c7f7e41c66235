import { startHookline } from "../contenders/hookline";
import { canLimitCpu, withCpuShare } from "../cpu-share";
import type { Figures } from "../report";
import { REAL } from "../traffic";
import { BATCHES, Trial } from "../trial";
import type { Scenario } from "./scenario";

/** Small enough that two cores have time left for a second process, the database, the publisher and the receiver. */
const SHARE_OF_A_CORE = 0.2;
const PROCESSES = { "1 process": 1, "2 processes": 2 };

export const scaling: Scenario = async ({ report, events = 8_000 }) => {
  if (!canLimitCpu()) return console.log("\nSkipped scaling: it needs the right to create cgroups, which root has.");
  const measurements = Object.entries(PROCESSES).map(
    ([name, processes]) =>
      (): Promise<Figures> =>
        Trial.run(
          (setup) => startHookline(setup, processes),
          { traffic: REAL },
          async (trial) => {
            // Each process gets the same warm-up, at full speed.
            await trial.throughput((events * processes) / 2, BATCHES);
            const { pids } = trial.subject;
            return { [name]: await withCpuShare(pids, SHARE_OF_A_CORE, () => trial.throughput(events, BATCHES)) };
          },
        ),
  );
  const title = `Real traffic on PostgreSQL, each process held to ${SHARE_OF_A_CORE} of a core (deliveries a second)`;
  await report.compare(title, measurements, ["1 process"]);
};
