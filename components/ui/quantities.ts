const UNITS: { seconds: number; name: string; plural?: string }[] = [
  { seconds: 86_400, name: "day", plural: "days" },
  { seconds: 3_600, name: "hour", plural: "hours" },
  { seconds: 60, name: "min" },
  { seconds: 1, name: "s" },
];

/** A length of time in its largest unit: "45 s", "28 min", "3 hours", "12 days". */
export function formatSpan(milliseconds: number): string {
  const seconds = Math.abs(milliseconds) / 1000;
  // Just short of a unit, rounding in the next smaller one would say "24 hours" or "60 min".
  const unit = UNITS.find((candidate) => seconds >= candidate.seconds * 0.979);
  return unit ? countOf(Math.round(seconds / unit.seconds), unit.name, unit.plural ?? unit.name) : "0 s";
}

/** "3 min ago", "in 28 min" or "just now". */
export function formatRelative(time: number, now: number): string {
  if (time - now >= 1000) return `in ${formatSpan(time - now)}`;
  return now - time < 5000 ? "just now" : `${formatSpan(now - time)} ago`;
}

/** A response time: "84 ms", "1.25 s". */
export function formatDuration(milliseconds: number): string {
  return milliseconds < 999.5 ? `${Math.round(milliseconds)} ms` : `${Number((milliseconds / 1000).toFixed(2))} s`;
}

export function formatCount(count: number): string {
  return count.toLocaleString("en-US");
}

/** "1 delivery", "1,200 deliveries". */
export function countOf(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

/** A period may be a small fraction of a day, which must not read as none. */
export function describeDays(days: number): string {
  return `${days.toLocaleString("en-US", { maximumSignificantDigits: 8 })} ${days === 1 ? "day" : "days"}`;
}

/** A share from 0 to 1. It rounds down, so that 100% means that nothing failed. */
export function formatPercent(share: number): string {
  return `${Math.floor(share * 1000 + 1e-9) / 10}%`;
}

/** A date and time with the name of its zone, which is the browser's unless given. */
export function formatDateTime(time: string | number, timeZone?: string): string {
  return new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "long", timeZone });
}
