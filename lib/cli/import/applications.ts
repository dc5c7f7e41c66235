import { type Application, applicationShape, endpointShape, NAME_LENGTH } from "./records";
import type { Item } from "./report";
import { type Importing, oldestFirst, requireSvixId, save, shortened } from "./save";

export interface ImportedApplication {
  item: Item;
  path: string;
  /** Hookline did not have it, so it has no endpoints there. */
  isNew: boolean;
}

/** One that was made in Hookline has an id of the same form, but no endpoint with an id of Svix's. */
async function noteIfDeleted({ hookline, report }: Importing, { id, uid, name }: Application): Promise<void> {
  if (!id.startsWith("app_")) return;
  const endpoints = await hookline.listOrStop(`/app/${encodeURIComponent(id)}/endpoint`, endpointShape);
  if (!endpoints.some((endpoint) => endpoint.id.startsWith("ep_"))) return;
  report.note({ kind: "applications", id, label: uid ?? name }, "Svix no longer has it. Delete it in Hookline.");
}

/** Gives those that Hookline now has, or would have after a dry run. */
export async function importApplications(importing: Importing): Promise<ImportedApplication[]> {
  const { svix, hookline, report } = importing;
  const existing = new Map<string, Application>();
  for (const application of await hookline.listOrStop("/app", applicationShape))
    existing.set(application.id, application);
  const applications = oldestFirst(await svix.listOrStop("/app", applicationShape));

  const imported: ImportedApplication[] = [];
  for (const [index, { id, uid, name, metadata, throttleRate, rateLimit }] of applications.entries()) {
    const item: Item = { kind: "applications", id, label: uid ?? name };
    const path = `/app/${encodeURIComponent(id)}`;
    const current = existing.get(id);
    existing.delete(id);
    const isSaved = await report.track(item, (note) => {
      if (!current) requireSvixId(id);
      if (throttleRate ?? rateLimit) note("Its rate limit is left out. Hookline has one for each endpoint instead.");
      const wanted = { name: shortened(name, NAME_LENGTH, "name", note) || id, uid, metadata: metadata ?? {} };
      return save(importing, { path, shape: applicationShape, current, wanted, dispensable: ["metadata"], note });
    });
    if (isSaved || current) imported.push({ item, path, isNew: !current });
    else report.fail(item, "Its endpoints are left out, because the application is.");
    report.progress("Applications", index + 1, applications.length);
  }
  for (const application of existing.values()) await noteIfDeleted(importing, application);
  return imported;
}
