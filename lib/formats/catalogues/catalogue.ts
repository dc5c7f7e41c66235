import type { FormatDefinition } from "@/lib/contracts/format-definition";

export type Catalogue = FormatDefinition["event_types"];

type Entry = [name: string, description: string, particulars?: object];

/** Event types about one kind of thing. Each sample is the thing, with what is particular to that event. */
export function group(title: string, thing: object, entries: Entry[]): Catalogue {
  return entries.map(([name, description, particulars]) => ({
    name,
    group: title,
    description,
    sample: { ...thing, ...particulars },
  }));
}

export const STARTED_AT = "2026-03-02T09:15:04Z";
export const ENDED_AT = "2026-03-02T09:16:31Z";
export const COMMIT = "8f3c2a17d94be6051c7a3e9f20b8d4c6a1e57f93";
export const RUN_TIMES = { started_at: STARTED_AT, completed_at: ENDED_AT, duration_seconds: 87 };
