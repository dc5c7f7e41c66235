import { eventTypeField, isBuiltInType, typeKeyOf } from "@/lib/contracts/event-patterns";
import { DESCRIPTION_LENGTH, type EventType, eventTypeShape } from "./records";
import type { Note, Outcome } from "./report";
import { type Importing, oldestFirst, save, shortened } from "./save";
import { RequestError, type SvixApi } from "./svix-api";

/** Why nobody can publish a type of this name in Hookline. Judged here, so that a dry run tells it too. */
export function faultOfName(name: string): string | undefined {
  if (isBuiltInType(typeKeyOf(name))) return "The name belongs to one of Hookline's built-in events.";
  const fault = eventTypeField.safeParse(name).error?.issues[0]?.message;
  return fault && `Hookline cannot take the name. ${fault}`;
}

function listTypes(api: SvixApi): Promise<EventType[]> {
  return api.listOrStop("/event-type", eventTypeShape, { include_archived: "true", with_content: "true" });
}

function copyType(importing: Importing, type: EventType, current: EventType | undefined, note: Note): Promise<Outcome> {
  const { name, archived, deprecated, schemas, featureFlag, featureFlags } = type;
  const fault = faultOfName(name);
  if (fault) throw new RequestError(fault);
  if (featureFlag || featureFlags?.length) note("Hookline has no feature flags, so they do not hide it in the portal.");
  const description = shortened(type.description, DESCRIPTION_LENGTH, "description", note);
  return save(importing, {
    path: `/event-type/${encodeURIComponent(name)}`,
    shape: eventTypeShape,
    current,
    // Svix's open-source server has no groups, so one that was given in Hookline stays.
    wanted: { description, archived, deprecated, schemas, groupName: type.groupName ?? current?.groupName },
    dispensable: ["schemas", "groupName"],
    note,
  });
}

export async function importEventTypes(importing: Importing): Promise<void> {
  const { svix, hookline, report } = importing;
  const existing = new Map((await listTypes(hookline)).map((type) => [typeKeyOf(type.name), type]));
  // Of two names that Hookline takes for one, the older wins, unless it is archived.
  const types = oldestFirst(await listTypes(svix)).toSorted(
    (one, other) => Number(one.archived) - Number(other.archived),
  );
  const spellings = new Map<string, string>();
  for (const [index, type] of types.entries()) {
    const key = typeKeyOf(type.name);
    const twin = spellings.get(key);
    spellings.set(key, twin ?? type.name);
    await report.track({ kind: "event_types", id: type.name }, async (note) => {
      if (twin === undefined) return copyType(importing, type, existing.get(key), note);
      throw new RequestError(`Hookline ignores letter case, so this is ${twin}, and a filter on either matches both.`);
    });
    report.progress("Event types", index + 1, types.length);
  }
}
