import { type EventType, groupOf } from "@/lib/contracts/event-type";

export interface EventTypeGroup {
  group: string;
  types: EventType[];
}

/** The types that hold every word of a search, under their groups in alphabetical order. Built-in types come last. */
export function groupEventTypes(types: readonly EventType[], search: string): EventTypeGroup[] {
  const words = search.toLowerCase().split(/\s+/);
  const groups = new Map<string, EventTypeGroup>();
  for (const type of types) {
    const group = groupOf(type);
    const searched = `${type.name} ${group} ${type.description}`.toLowerCase();
    if (!words.every((word) => searched.includes(word))) continue;
    const found = groups.get(group.toLowerCase()) ?? { group, types: [] };
    found.types.push(type);
    groups.set(group.toLowerCase(), found);
  }
  const rank = (each: EventTypeGroup): number => Number(each.types.every((type) => type.built_in));
  return [...groups.values()].sort((a, b) => rank(a) - rank(b) || a.group.localeCompare(b.group));
}
