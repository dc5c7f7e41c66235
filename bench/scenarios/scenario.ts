import type { Contender } from "../contenders/contender";
import { ENGINES, type RunningHookline, startHookline } from "../contenders/hookline";
import type { Figures, Report } from "../report";
import { Trial } from "../trial";

export interface Field {
  report: Report;
  /** Hookline on SQLite, and BullMQ at its best concurrency. */
  pair: Contender[];
  /** Those two, and Hookline on PostgreSQL. */
  all: Contender[];
  /** The peer on PostgreSQL, unless it is left out. */
  graphile: Contender[];
  /** Svix and Outpost, if their binaries were given. Neither has a route for batches. */
  servers: Contender[];
  /** In place of the number of events that a scenario of real traffic measures. */
  events?: number;
  /** How many deliveries `stored` writes before it measures. */
  stored: number;
  /** The names of the noises that `neighbours` plays. All of them when absent. */
  noises?: string[];
}

export type Scenario = (field: Field) => Promise<unknown>;

/** The same measurement for each contender, under its name. */
export function forEach(
  contenders: Contender[],
  options: Parameters<typeof Trial.run>[1],
  measure: (trial: Trial, contender: Contender) => Promise<number>,
): (() => Promise<Figures>)[] {
  return contenders.map((contender) => async () => ({
    [contender.name]: await Trial.run(contender.start, options, (trial) => measure(trial, contender)),
  }));
}

/** For a scenario that fills one installation and then repeats its measurements on it. */
export async function onEachEngine(
  contenders: Contender[],
  options: Parameters<typeof Trial.run>[1],
  measure: (trial: Trial<RunningHookline>, engine: string) => Promise<void>,
): Promise<void> {
  for (const [engine, postgresProcesses] of Object.entries(ENGINES)) {
    if (!contenders.some(({ name }) => name === engine)) continue;
    await Trial.run(
      (setup) => startHookline(setup, postgresProcesses),
      options,
      (trial) => measure(trial, engine),
    );
  }
}
