import { formatWaits, parseWaits } from "@/components/formats/waits";

/** On a webhook an empty field follows the format, so a schedule without retries needs a word. */
const NO_RETRIES = "none";

export function formatSchedule(schedule: readonly number[]): string {
  return formatWaits(schedule) || NO_RETRIES;
}

/** Nothing when the text is not a schedule. */
export function parseSchedule(text: string): number[] | undefined {
  if (text.trim().toLowerCase() === NO_RETRIES) return [];
  const waits = parseWaits(text);
  return waits?.length ? waits : undefined;
}
