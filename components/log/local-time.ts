import { timeField } from "@/lib/contracts/fields";

export interface Period {
  since?: string;
  until?: string;
}

/** Reads a time as the API does: UTC unless it has an offset. */
function readTime(text: string | undefined): number | undefined {
  return timeField.safeParse(text).data;
}

/** The browser's zone at a given time, such as "GMT+2". */
export function zoneName(time: number): string {
  const parts = new Intl.DateTimeFormat("en-GB", { timeZoneName: "short" }).formatToParts(time);
  return parts.find((part) => part.type === "timeZoneName")?.value ?? "";
}

export function formatDay(time: number): string {
  return new Date(time).toLocaleDateString("en-GB", { day: "numeric", month: "short" });
}

export function formatClock(time: number): string {
  return new Date(time).toLocaleTimeString("en-GB", { hour: "2-digit", minute: "2-digit" });
}

function formatMoment(time: number): string {
  return `${formatDay(time)}, ${formatClock(time)}`;
}

/** A period in the browser's zone, with the zone's name: "3 Mar, 14:00 – 15:00 GMT+2". */
export function describePeriod(period: Period): string {
  const since = readTime(period.since);
  const until = readTime(period.until);
  if (since === undefined) return until === undefined ? "Any time" : `Before ${formatMoment(until)} ${zoneName(until)}`;
  if (until === undefined) return `Since ${formatMoment(since)} ${zoneName(since)}`;
  const sameDay = new Date(since).toDateString() === new Date(until).toDateString();
  const earlierZone = zoneName(since) === zoneName(until) ? "" : ` ${zoneName(since)}`;
  return `${formatMoment(since)}${earlierZone} – ${(sameDay ? formatClock : formatMoment)(until)} ${zoneName(until)}`;
}

/** For a `datetime-local` input, which shows the browser's wall clock. */
export function toLocalInput(text: string | undefined): string {
  const time = readTime(text);
  if (time === undefined) return "";
  return new Date(time - new Date(time).getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

export function fromLocalInput(value: string): string | undefined {
  return value ? new Date(value).toISOString() : undefined;
}
