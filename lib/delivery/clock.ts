export interface Clock {
  now(): number;
  /** Takes the database's time, and gives the time for new event ids. Both are in microseconds. */
  alignTo(databaseMicros: number): number;
}

/** A smaller difference is the query's own delay. */
const SKEW_MS = 1_000;

/** The machine's clock, corrected when it disagrees with the database's, which all processes share. */
export function systemClock(): Clock {
  let offset = 0;
  return {
    now: () => Date.now() + offset,
    alignTo(databaseMicros) {
      const difference = Math.round(databaseMicros / 1000) - Date.now();
      offset = Math.abs(difference) > SKEW_MS ? difference : 0;
      return databaseMicros;
    },
  };
}
