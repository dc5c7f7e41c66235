import { newId, webhookIdSuffix } from "@/db/ids";
import type { Stores } from "@/db/stores";
import type { WebhookRow } from "@/db/stores/webhooks";
import { storedChannels } from "@/lib/contracts/labels";
import { LIMITS } from "@/lib/contracts/limits";
import { webhooksCreate } from "@/lib/contracts/operations/webhooks";
import { Problem } from "@/lib/contracts/problem";
import { configureDestination, targetOf } from "@/lib/delivery/destinations/kinds";
import { sealCredentials } from "@/lib/delivery/registry/credentials";
import type { VersionedFormat } from "@/lib/delivery/registry/format-version";
import { implement, type Implementation } from "../context";
import { unknownWorkspace, workspaceToWrite } from "../reach";
import {
  checkHeaders,
  checkUrls,
  requireFreeNames,
  requireOfferedFormat,
  requireRoomFor,
  requireStillThere,
} from "./checks";
import { presentWebhook } from "./present";

async function checkRoom(stores: Stores, workspaceId: string, format: VersionedFormat): Promise<void> {
  const workspace = await stores.workspaces.get(workspaceId);
  if (!workspace) throw unknownWorkspace(workspaceId);
  const limit = workspace.maxWebhooks ?? format.definition.max_webhooks ?? LIMITS.webhooksPerWorkspace;
  if ((await stores.webhooks.count(workspaceId)) < limit) return;
  const { name, max_webhooks: ofFormat } = format.definition;
  const whose = workspace.maxWebhooks === null && ofFormat !== null ? ` for the format ${name}` : "";
  const detail = `This workspace has reached its limit of ${limit.toLocaleString("en")} webhooks${whose}.`;
  throw new Problem("webhook_limit", `${detail} Delete one, or raise the workspace's max_webhooks.`);
}

export const createWebhook: Implementation = implement(webhooksCreate, async (input, context) => {
  const { services } = context;
  const workspace = await workspaceToWrite(context, input.workspace);
  const formatName = input.format ?? workspace.format ?? services.registry.settings.default_format;
  const format = await requireOfferedFormat(context, formatName);
  const headers = checkHeaders(input.headers ?? {}, {}, format);
  const destination = configureDestination({ input, before: null, format, headers, now: services.clock.now() });
  await checkUrls(context, destination.urlsToCheck);
  const secret = input.secret ?? format.generateSecret();
  const credentials = { ...destination.credentials, headers, secret, previousSecret: null };

  const id = newId("wh");
  const now = services.clock.now();
  const disabled = input.active === false;
  const row: WebhookRow = {
    id,
    workspaceId: workspace.id,
    idSuffix: webhookIdSuffix(id),
    uid: input.uid ?? null,
    importedId: input.imported_id ?? null,
    metadata: input.metadata ?? null,
    channels: storedChannels(input.channels),
    secretReadable: context.actor.via === "svix",
    sealed: sealCredentials(services.keyring, id, credentials),
    previousSecretExpiresAt: null,
    events: input.events ?? ["*"],
    description: input.description ?? "",
    format: format.definition.name,
    filter: input.filter ?? null,
    retrySchedule: input.retry_schedule ?? null,
    timeoutSeconds: input.timeout_seconds ?? null,
    rateLimit: input.rate_limit ?? null,
    ordered: input.ordered ?? false,
    catchUp: input.catch_up ?? false,
    ...destination.columns,
    disabledReason: disabled ? "manual" : null,
    disabledAt: disabled ? now : null,
    createdAt: now,
    updatedAt: now,
    deletedAt: null,
  };
  const details = { url: targetOf(row, credentials, format).shownUrl, events: row.events };
  await context.change({ workspaceId: workspace.id, target: id, details }, async (stores) => {
    await requireStillThere(stores, format);
    await checkRoom(stores, workspace.id, format);
    await requireFreeNames(stores, row);
    await requireRoomFor(stores, row);
    await stores.webhooks.insert(row);
  });
  return { ...(await presentWebhook(services, row)), secret, ...destination.shownOnce };
});
