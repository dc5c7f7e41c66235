export const STEP_ROWS = 500;
const STEP_BYTES = 8 * 1024 * 1024;

/** As many of the first events as one short transaction can remove; at least one. */
export function withinOneStep<Event extends { dataBytes: number; deliveryCount?: number }>(events: Event[]): Event[] {
  let rows = 0;
  let bytes = 0;
  const end = events.findIndex((event) => {
    const full = rows >= STEP_ROWS || bytes >= STEP_BYTES;
    rows += 1 + (event.deliveryCount ?? 0);
    bytes += event.dataBytes;
    return full;
  });
  return end < 0 ? events : events.slice(0, end);
}
