import { type EndpointHeaders, headersShape, noContent } from "./records";
import type { Note } from "./report";
import type { Importing } from "./save";
import { RequestError } from "./svix-api";

/** A header's new value, or null to remove it. */
type HeaderChange = [name: string, value: string | null];

function lowerCased(names: string[]): Set<string> {
  return new Set(names.map((name) => name.toLowerCase()));
}

/** Sensitive headers are never removed: they are in Hookline because the user has put them there. */
function changesOf(wanted: EndpointHeaders, current: EndpointHeaders): HeaderChange[] {
  const kept = lowerCased([...Object.keys(wanted.headers), ...wanted.sensitive]);
  const values = new Map(Object.entries(current.headers).map(([name, value]) => [name.toLowerCase(), value]));
  // Svix can hold one name in two spellings, and then sends either.
  const distinct = new Map(
    Object.entries(wanted.headers)
      .toSorted()
      .map((header) => [header[0].toLowerCase(), header]),
  );
  const removed = Object.keys(current.headers).filter((name) => !kept.has(name.toLowerCase()));
  return [
    ...removed.map((name): HeaderChange => [name, null]),
    ...[...distinct.values()].filter(([name, value]) => values.get(name.toLowerCase()) !== value.trim()),
  ];
}

/** One refused header must not cost the others, so after a refusal each is sent alone. Gives those that were taken. */
async function patch(importing: Importing, path: string, changes: HeaderChange[], note: Note): Promise<HeaderChange[]> {
  try {
    await importing.hookline.send("PATCH", path, { headers: Object.fromEntries(changes) }, noContent);
    return changes;
  } catch (error) {
    if (!(error instanceof RequestError) || error.status !== 422) throw error;
    if (changes.length === 1) {
      note(`The header ${changes[0]?.[0]} is left out. ${error.message}`);
      return [];
    }
    const taken: HeaderChange[] = [];
    for (const change of changes) taken.push(...(await patch(importing, path, [change], note)));
    return taken;
  }
}

/** Tells whether the endpoint's headers changed, or would. */
export async function copyHeaders(
  importing: Importing,
  { path, wanted, isNew }: { path: string; wanted: EndpointHeaders; isNew: boolean },
  note: Note,
): Promise<boolean> {
  const current = isNew ? { headers: {}, sensitive: [] } : await importing.hookline.get(path, headersShape);
  const present = lowerCased([...Object.keys(current.headers), ...current.sensitive]);
  for (const name of lowerCased(wanted.sensitive)) {
    if (!present.has(name)) note(`Svix withholds the value of the header ${name}. Set it in Hookline.`);
  }
  const changes = changesOf(wanted, current);
  const taken = changes.length === 0 || importing.isDryRun ? changes : await patch(importing, path, changes, note);
  // Hookline hides more values than Svix, such as a cookie's. Those are sent on every run, and count as no change.
  const hidden = lowerCased(current.sensitive);
  return taken.some(([name]) => !hidden.has(name.toLowerCase()));
}
