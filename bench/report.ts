/** One run's figures by name. */
export type Figures = Record<string, number>;

export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((left, right) => left - right)[Math.ceil(values.length * share) - 1] ?? NaN;
}

export function median(values: readonly number[]): number {
  return percentile(values, 0.5);
}

function show(value: number): string {
  return value.toLocaleString("en", { maximumSignificantDigits: 3 });
}

/** Repeats measurements, and prints each figure's median with its lowest and highest run. */
export class Report {
  constructor(private readonly runs: number) {}

  /** Takes the measurements in turn, so that a slow minute of the machine falls on all of them. Gives the medians. */
  async compare(title: string, measurements: (() => Promise<Figures>)[], baselines: string[] = []): Promise<Figures> {
    console.log(`\n${title}`);
    const values = new Map<string, number[]>();
    for (let run = 0; run < this.runs; run++) {
      for (const measure of measurements) {
        for (const [name, value] of Object.entries(await measure()))
          values.set(name, [...(values.get(name) ?? []), value]);
      }
    }
    const medians = Object.fromEntries([...values].map(([name, all]) => [name, median(all)]));
    for (const [name, all] of values) {
      const spread = `(${show(Math.min(...all))} to ${show(Math.max(...all))})`;
      const others = baselines.filter((baseline) => baseline !== name && baseline in medians);
      const ratios = others.map((baseline) => `${(median(all) / (medians[baseline] ?? NaN)).toFixed(2)} × ${baseline}`);
      console.log(`  ${name.padEnd(44)}${show(median(all)).padStart(8)}  ${spread.padEnd(22)}${ratios.join(", ")}`);
    }
    return medians;
  }
}
