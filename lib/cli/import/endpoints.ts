import type { ImportedApplication } from "./applications";
import { faultOfName } from "./event-types";
import { copyHeaders } from "./headers";
import {
  DESCRIPTION_LENGTH,
  type Endpoint,
  endpointShape,
  headersShape,
  noContent,
  secretShape,
  transformationShape,
} from "./records";
import type { Item, Note, Outcome } from "./report";
import { type Importing, oldestFirst, requireSvixId, save, shortened } from "./save";
import { RequestError, type SvixApi } from "./svix-api";

const APPLICATIONS_AT_ONCE = 4;
/** What a server without transformations responds, or a plan without them. */
const NO_SUCH_FEATURE = [402, 403, 404, 405, 501];

async function isTransformed(svix: SvixApi, path: string): Promise<boolean> {
  try {
    const { enabled, code } = await svix.get(`${path}/transformation`, transformationShape);
    return enabled && Boolean(code);
  } catch (error) {
    if (error instanceof RequestError && NO_SUCH_FEATURE.includes(error.status ?? 0)) return false;
    throw error;
  }
}

/** A built-in name would subscribe the customer to Hookline's own events, and an invalid one would cost the endpoint. */
function filterOf({ eventTypes }: Endpoint, note: Note): string[] | null {
  if (!eventTypes?.length) return null;
  const usable = eventTypes.filter((name) => !faultOfName(name));
  // No filter at all would mean every type.
  if (usable.length === 0) throw new RequestError("Hookline cannot take any of the event types in its filter.");
  for (const name of eventTypes.filter(faultOfName)) note(`The event type ${name} is left out of its filter.`);
  return usable;
}

/** Tells whether the secret changed, or would. */
async function copySecret({ hookline, isDryRun }: Importing, path: string, key: string): Promise<boolean> {
  if ((await hookline.get(`${path}/secret`, secretShape)).key === key) return false;
  // It was rotated in Svix, where the earlier secret goes on signing for a day. A rotation here does the same.
  if (!isDryRun) await hookline.send("POST", `${path}/secret/rotate`, { key }, noContent);
  return true;
}

async function copyEndpoint(
  importing: Importing,
  { path, endpoint, current }: { path: string; endpoint: Endpoint; current: Endpoint | undefined },
  note: Note,
): Promise<Outcome> {
  const { svix } = importing;
  if (!current) requireSvixId(endpoint.id);
  const { key } = await svix.get(`${path}/secret`, secretShape);
  const headers = await svix.get(`${path}/headers`, headersShape);
  const hasTransformation = await isTransformed(svix, path);
  // Of an Ed25519 pair, Svix gives only the public key.
  const secret = /^wh[ps]k_/.test(key) ? undefined : key;

  // Its receiver would get requests that it cannot verify, or data that was kept from it. So the user enables it.
  const isHeld = (!secret || hasTransformation) && (current?.disabled ?? true);
  const held = isHeld ? " It is disabled until you enable it." : "";
  if (!secret) note(`Svix withholds its Ed25519 private key, so its receiver needs a new secret.${held}`);
  if (hasTransformation) note(`Its transformation is left out, so its receiver would get payloads unchanged.${held}`);

  const { url, uid, channels, throttleRate, metadata } = endpoint;
  const outcome = await save(importing, {
    path,
    shape: endpointShape,
    current,
    wanted: {
      // As Hookline stores it, so that the next run finds no difference.
      url: URL.canParse(url) ? new URL(url).href : url,
      uid,
      description: shortened(endpoint.description, DESCRIPTION_LENGTH, "description", note),
      disabled: endpoint.disabled || isHeld,
      eventTypes: filterOf(endpoint, note),
      channels: channels?.length ? channels : null,
      throttleRate: throttleRate || null,
      metadata: metadata ?? {},
    },
    hidden: current ? {} : { secret },
    dispensable: ["description", "metadata", "throttleRate"],
    note,
  });
  const hasNewSecret = current && secret && (await copySecret(importing, path, secret));
  const isNew = !current;
  const hasNewHeaders = await copyHeaders(importing, { path: `${path}/headers`, wanted: headers, isNew }, note);
  return current && (hasNewSecret || hasNewHeaders) ? "updated" : outcome;
}

async function copyEndpointsOf(importing: Importing, application: ImportedApplication): Promise<void> {
  const { svix, hookline, report } = importing;
  const list = `${application.path}/endpoint`;
  const itemOf = ({ id, uid }: Endpoint): Item => ({
    kind: "endpoints",
    id,
    application: application.item.id,
    label: [application.item.label, uid].filter(Boolean).join(", "),
  });

  const endpoints = oldestFirst(await svix.list(list, endpointShape));
  const existing = application.isNew ? [] : await hookline.list(list, endpointShape);
  const unmatched = new Map(existing.map((endpoint) => [endpoint.id, endpoint]));
  for (const endpoint of endpoints) {
    const path = `${list}/${encodeURIComponent(endpoint.id)}`;
    const current = unmatched.get(endpoint.id);
    unmatched.delete(endpoint.id);
    await report.track(itemOf(endpoint), (note) => copyEndpoint(importing, { path, endpoint, current }, note));
  }
  for (const endpoint of unmatched.values()) {
    // Those with other ids were made in Hookline.
    if (endpoint.id.startsWith("ep_")) report.note(itemOf(endpoint), "Svix no longer has it. Delete it in Hookline.");
  }
}

export async function importEndpoints(importing: Importing, applications: ImportedApplication[]): Promise<void> {
  const { report } = importing;
  const waiting = applications.toReversed();
  let done = 0;
  async function work(): Promise<void> {
    for (let application = waiting.pop(); application; application = waiting.pop()) {
      try {
        await copyEndpointsOf(importing, application);
      } catch (error) {
        if (!(error instanceof RequestError)) {
          waiting.length = 0;
          throw error;
        }
        report.fail(application.item, `Its endpoints could not be listed. ${error.message}`);
      }
      report.progress("Endpoints, by application", ++done, applications.length);
    }
  }
  // The report is only true once every worker has ended.
  const ends = await Promise.allSettled(Array.from({ length: APPLICATIONS_AT_ONCE }, work));
  for (const end of ends) if (end.status === "rejected") throw end.reason;
}
