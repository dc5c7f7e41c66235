import type { WebhookRow } from "@/db/stores/webhooks";
import type { Actor } from "@/lib/auth/actor";
import { webhooksReadHeaders, webhooksReadSecret } from "@/lib/contracts/operations/unlisted";
import { Problem } from "@/lib/contracts/problem";
import { openCredentials } from "@/lib/delivery/registry/credentials";
import { implement, type Implementation } from "../context";
import { reachWebhook } from "../reach";

/** Nobody can read the values of these. */
const CREDENTIAL_HEADERS = new Set([
  "authorization",
  "cookie",
  "proxy-authenticate",
  "proxy-authorization",
  "www-authenticate",
  "x-api-key",
  "x-auth-token",
]);

/** Null when the caller may read what the webhook stores. Users and portal links may not, whatever they can change. */
function refusalOf(actor: Actor, webhook: WebhookRow): string | null {
  if (actor.kind !== "api_key" || !actor.permissions.has("webhooks:write"))
    return "Only an API key with the scope admin can read a secret.";
  if (webhook.secretReadable) return null;
  return "This webhook was not created through Svix's API, so its secret was shown once. Rotate it to a key of your own.";
}

export const readSecret: Implementation = implement(webhooksReadSecret, async ({ id }, context) => {
  const webhook = await reachWebhook(context, id);
  const refusal = refusalOf(context.actor, webhook);
  if (refusal) throw new Problem("forbidden", refusal);
  await context.audited({ workspaceId: webhook.workspaceId, target: id }, async () => {});
  return { secret: openCredentials(context.services.keyring, webhook).secret };
});

export const readHeaders: Implementation = implement(webhooksReadHeaders, async ({ id }, context) => {
  const webhook = await reachWebhook(context, id);
  const headers = Object.entries(openCredentials(context.services.keyring, webhook).headers);
  const mayRead = refusalOf(context.actor, webhook) === null;
  const shown = Object.fromEntries(headers.filter(([name]) => mayRead && !CREDENTIAL_HEADERS.has(name.toLowerCase())));
  const details = { headers: Object.keys(shown) };
  if (details.headers.length > 0)
    await context.audited({ workspaceId: webhook.workspaceId, target: id, details }, async () => {});
  return { shown, hidden: headers.map(([name]) => name).filter((name) => !Object.hasOwn(shown, name)) };
});
