import { randomInt } from "node:crypto";
import { z } from "zod";
import type { InputOf } from "@/lib/contracts/operation";
import {
  type Workspace,
  workspacesCreate,
  workspacesDelete,
  workspacesGet,
  workspacesList,
  workspacesUpdate,
} from "@/lib/contracts/operations/workspaces";
import { invalidField } from "@/lib/contracts/problem";
import { hasStatus, unlessMissing } from "./errors";
import { listReply, orderField, pageFields, positionOfWorkspace, stretchOf, stretchOfList } from "./paging";
import { type Call, flag, NO_CONTENT, ok, route, type SvixReply, type SvixRoute, unsupported } from "./route";

const ID_DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
const SVIX_ID = /^app_[0-9A-Za-z]{27}$/;
const NO_RATE = unsupported("Set a rate on each endpoint.");

export const metadataField = z.record(z.string(), z.string());

export const applicationIn = z.strictObject({
  name: z.string().trim().min(1, "Must not be empty."),
  uid: z.string().nullish(),
  metadata: metadataField.nullish(),
  rateLimit: NO_RATE,
  throttleRate: NO_RATE,
});
type ApplicationIn = z.output<typeof applicationIn>;

export function newSvixId(prefix: string): string {
  return `${prefix}_${Array.from({ length: 27 }, () => ID_DIGITS.charAt(randomInt(ID_DIGITS.length))).join("")}`;
}

function present({ id, uid, name, metadata, created_at: createdAt, updated_at: updatedAt }: Workspace): object {
  return { id, uid, name, metadata, rateLimit: null, throttleRate: null, createdAt, updatedAt };
}

function fieldsOf({ name, uid, metadata }: ApplicationIn): Omit<InputOf<typeof workspacesCreate>, "id"> {
  return { name, uid: uid ?? null, metadata: metadata ?? {} };
}

async function create(call: Call, body: ApplicationIn, id: string = newSvixId("app")): Promise<SvixReply> {
  // The format is for the webhooks that its customer adds in the portal.
  return { status: 201, body: present(await call(workspacesCreate, { ...fieldsOf(body), id, format: "svix" })) };
}

async function getOrCreate(call: Call, body: ApplicationIn): Promise<SvixReply> {
  const { uid } = body;
  if (!uid) return create(call, body);
  const known = await call(workspacesGet, { id: uid }).catch(unlessMissing);
  if (known) return ok(present(known));
  return create(call, body).catch(async (error: unknown) => {
    // Another request has created it meanwhile.
    if (hasStatus(error, 409)) return ok(present(await call(workspacesGet, { id: uid })));
    throw error;
  });
}

/** A message, or a request for the portal, may bring the application to create in case there is none. */
export async function withApplication<Result>(
  { call, path }: { call: Call; path: { app: string } },
  application: ApplicationIn | null | undefined,
  work: () => Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    const isMissing = hasStatus(error, 404) || (hasStatus(error, 422) && error.details.code === "unknown_workspace");
    if (!application || !isMissing) throw error;
    if (application.uid !== path.app) throw invalidField("body.application.uid", "Must be the uid in the path.");
    await getOrCreate(call, application);
    return work();
  }
}

const NO_EXCLUSION = unsupported("", "false", "False");

export const applicationRoutes: SvixRoute[] = [
  route({
    method: "GET",
    path: "/app",
    operation: workspacesList,
    query: z.strictObject({
      ...pageFields,
      order: orderField.default("ascending"),
      exclude_apps_with_no_endpoints: NO_EXCLUSION,
      exclude_apps_with_disabled_endpoints: NO_EXCLUSION,
      exclude_apps_with_svix_play_endpoints: NO_EXCLUSION,
    }),
    async handle({ query, call }) {
      const stretch = stretchOf(query);
      const found = await stretchOfList(stretch, (page) => call(workspacesList, page), positionOfWorkspace);
      return listReply(stretch, found, present);
    },
  }),
  route({
    method: "POST",
    path: "/app",
    operation: workspacesCreate,
    query: z.strictObject({ get_if_exists: flag(false) }),
    body: applicationIn,
    isRepeatable: ({ query, body }) => query.get_if_exists && !!body.uid,
    handle: ({ query, body, call }) => (query.get_if_exists ? getOrCreate(call, body) : create(call, body)),
  }),
  route({
    method: "GET",
    path: "/app/{app}",
    operation: workspacesGet,
    handle: async ({ path, call }) => ok(present(await call(workspacesGet, { id: path.app }))),
  }),
  route({
    method: "PUT",
    path: "/app/{app}",
    operation: workspacesUpdate,
    body: applicationIn,
    async handle({ path: { app: id }, body, call }) {
      const updated = await call(workspacesUpdate, { ...fieldsOf(body), id }).catch(unlessMissing);
      // An import keeps an application's id in this way.
      return updated ? ok(present(updated)) : create(call, body, SVIX_ID.test(id) && id !== body.uid ? id : undefined);
    },
  }),
  route({
    method: "PATCH",
    path: "/app/{app}",
    operation: workspacesUpdate,
    body: applicationIn.partial(),
    async handle({ path, body: { name, uid, metadata }, call }) {
      const changes = { name, uid, metadata: metadata === null ? {} : metadata };
      return ok(present(await call(workspacesUpdate, { ...changes, id: path.app })));
    },
  }),
  route({
    method: "DELETE",
    path: "/app/{app}",
    operation: workspacesDelete,
    handle: ({ path, call }) => call(workspacesDelete, { id: path.app }).then(() => NO_CONTENT),
  }),
];
