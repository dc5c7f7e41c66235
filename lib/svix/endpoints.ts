import { z } from "zod";
import { MASK } from "@/lib/contracts/destination";
import { webhooksReadHeaders, webhooksReadSecret } from "@/lib/contracts/operations/unlisted";
import {
  webhooksCreate,
  webhooksDelete,
  webhooksGet,
  webhooksList,
  webhooksRotateSecret,
  webhooksUpdate,
} from "@/lib/contracts/operations/webhooks";
import { invalidField } from "@/lib/contracts/problem";
import { SAME_SECRET, type Webhook } from "@/lib/contracts/webhook";
import {
  BLANK_ENDPOINT,
  ENDPOINT_FIELDS,
  type EndpointFields,
  endpointIn,
  endpointPresenter,
  headersField,
  secretField,
  webhookFieldsOf,
} from "./endpoint-fields";
import { hasStatus, unlessMissing } from "./errors";
import { listReply, orderField, pageFields, stretchOf, stretchOfList } from "./paging";
import { type Call, NO_CONTENT, ok, route, type SvixReply, type SvixRequest, type SvixRoute } from "./route";

const SVIX_ID = /^ep_[0-9A-Za-z]{27}$/;
export const ENDPOINT = "/app/{app}/endpoint/{endpoint}";

export function webhookOf({ path, call }: SvixRequest): Promise<Webhook> {
  return call(webhooksGet, { workspace: path.app, id: path.endpoint });
}

async function reply(call: Call, status: number, webhook: Webhook): Promise<SvixReply> {
  return { status, body: (await endpointPresenter(call, [webhook]))(webhook) };
}

async function create({ path, call }: SvixRequest, body: EndpointFields, importedId?: string): Promise<SvixReply> {
  const fields = { workspace: path.app, format: "svix", secret: body.secret ?? undefined, imported_id: importedId };
  return reply(call, 201, await call(webhooksCreate, { ...webhookFieldsOf(body), ...fields }));
}

/** Gives the new secret. Svix takes the present one as a new one, which then changes nothing. */
async function rotate(call: Call, input: { id: string; secret?: string; overlap_seconds: number }): Promise<string> {
  try {
    return (await call(webhooksRotateSecret, input)).secret;
  } catch (error) {
    if (input.secret && hasStatus(error, 422) && error.details.errors?.[0]?.message === SAME_SECRET)
      return input.secret;
    throw error;
  }
}

async function update(call: Call, { id }: Webhook, body: EndpointFields): Promise<SvixReply> {
  const webhook = await call(webhooksUpdate, { ...webhookFieldsOf(body), id });
  if (body.secret) await rotate(call, { id, secret: body.secret, overlap_seconds: 0 });
  return reply(call, 200, webhook);
}

/** The stored headers that a PATCH does not name are sent back as the mask, which keeps their values. */
function patchedHeaders(
  { headers }: Webhook,
  changes: Record<string, string | null>,
  removed: string[],
): Record<string, string> {
  const named = new Set([...Object.keys(changes), ...removed].map((name) => name.toLowerCase()));
  const kept = Object.keys(headers).filter((name) => !named.has(name.toLowerCase()));
  const given = Object.entries(changes).filter((entry): entry is [string, string] => entry[1] !== null);
  return Object.fromEntries([...kept.map((name): [string, string] => [name, MASK]), ...given]);
}

export const endpointRoutes: SvixRoute[] = [
  route({
    method: "GET",
    path: "/app/{app}/endpoint",
    operation: webhooksList,
    query: z.strictObject({ ...pageFields, order: orderField.default("descending") }),
    async handle({ path, query, call }) {
      const stretch = stretchOf(query);
      if (stretch.from?.startsWith("wh_") === false) throw invalidField("from", "Is not from this list.");
      const found = await stretchOfList<Webhook>(
        stretch,
        (page) => call(webhooksList, { ...page, workspace: path.app }),
        ({ id }) => id,
      );
      return listReply(stretch, found, await endpointPresenter(call, found.data));
    },
  }),
  route({
    method: "POST",
    path: "/app/{app}/endpoint",
    operation: webhooksCreate,
    body: endpointIn,
    fields: ENDPOINT_FIELDS,
    handle: (request) => create(request, request.body),
  }),
  route({
    method: "GET",
    path: ENDPOINT,
    operation: webhooksGet,
    handle: async (request) => reply(request.call, 200, await webhookOf(request)),
  }),
  route({
    method: "PUT",
    path: ENDPOINT,
    operation: webhooksUpdate,
    body: endpointIn,
    fields: ENDPOINT_FIELDS,
    async handle(request) {
      const { path, body, call } = request;
      const known = await webhookOf(request).catch(unlessMissing);
      if (known) return update(call, known, { ...BLANK_ENDPOINT, ...body });
      // An import keeps an endpoint's id in this way.
      return create(
        request,
        body,
        SVIX_ID.test(path.endpoint) && path.endpoint !== body.uid ? path.endpoint : undefined,
      );
    },
  }),
  route({
    method: "PATCH",
    path: ENDPOINT,
    operation: webhooksUpdate,
    body: endpointIn.partial(),
    fields: ENDPOINT_FIELDS,
    handle: async (request) => update(request.call, await webhookOf(request), request.body),
  }),
  route({
    method: "DELETE",
    path: ENDPOINT,
    operation: webhooksDelete,
    async handle(request) {
      await request.call(webhooksDelete, { id: (await webhookOf(request)).id });
      return NO_CONTENT;
    },
  }),
  route({
    method: "GET",
    path: `${ENDPOINT}/secret`,
    operation: webhooksReadSecret,
    async handle(request) {
      const { id } = await webhookOf(request);
      return ok({ key: (await request.call(webhooksReadSecret, { id })).secret });
    },
  }),
  route({
    method: "POST",
    path: `${ENDPOINT}/secret/rotate`,
    operation: webhooksRotateSecret,
    body: z.strictObject({ key: secretField.nullish(), gracePeriodSeconds: z.int().nullish() }),
    fields: { secret: "key", overlap_seconds: "gracePeriodSeconds" },
    async handle(request) {
      const { key, gracePeriodSeconds } = request.body;
      const { id, rotation } = await webhookOf(request);
      const overlap = gracePeriodSeconds ?? rotation.default_overlap_seconds;
      // Svix's open-source server responds with 204, but version 2 of its SDKs needs the key.
      return ok({ key: await rotate(request.call, { id, secret: key ?? undefined, overlap_seconds: overlap }) });
    },
  }),
  route({
    method: "GET",
    path: `${ENDPOINT}/headers`,
    operation: webhooksReadHeaders,
    async handle(request) {
      const { shown, hidden } = await request.call(webhooksReadHeaders, { id: (await webhookOf(request)).id });
      return ok({ headers: shown, sensitive: hidden });
    },
  }),
  route({
    method: "PUT",
    path: `${ENDPOINT}/headers`,
    operation: webhooksUpdate,
    body: z.strictObject({ headers: headersField }),
    async handle(request) {
      await request.call(webhooksUpdate, { id: (await webhookOf(request)).id, headers: request.body.headers });
      return NO_CONTENT;
    },
  }),
  route({
    method: "PATCH",
    path: `${ENDPOINT}/headers`,
    operation: webhooksUpdate,
    body: z.strictObject({
      headers: z.record(z.string(), z.string().nullable()),
      deleteHeaders: z.array(z.string()).nullish(),
    }),
    async handle(request) {
      const webhook = await webhookOf(request);
      const headers = patchedHeaders(webhook, request.body.headers, request.body.deleteHeaders ?? []);
      await request.call(webhooksUpdate, { id: webhook.id, headers });
      return NO_CONTENT;
    },
  }),
];
