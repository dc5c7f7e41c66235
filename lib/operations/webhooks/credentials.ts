import type { WebhookRow } from "@/db/stores/webhooks";
import type { Actor } from "@/lib/auth/actor";
import { toTimestamp } from "@/lib/contracts/fields";
import { webhooksReadHeaders, webhooksReadSecret } from "@/lib/contracts/operations/unlisted";
import { webhooksRotateSecret } from "@/lib/contracts/operations/webhooks";
import { invalidField, Problem } from "@/lib/contracts/problem";
import { SAME_SECRET } from "@/lib/contracts/webhook";
import { openCredentials, sealCredentials } from "@/lib/delivery/registry/credentials";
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

export const rotateSecret: Implementation = implement(webhooksRotateSecret, async ({ id, ...input }, context) => {
  const { registry, keyring, clock } = context.services;
  const { webhook, format } = await registry.targetOf(await reachWebhook(context, id));
  const secret = input.secret ?? format.generateSecret();
  const overlapSeconds = input.overlap_seconds ?? format.defaultOverlapSeconds;
  const now = clock.now();
  const previousSecretExpiresAt = overlapSeconds > 0 ? now + overlapSeconds * 1000 : null;

  const subject = { workspaceId: webhook.workspaceId, target: id, details: { overlap_seconds: overlapSeconds } };
  await context.change(subject, async (stores) => {
    const row = await reachWebhook(context, id, stores);
    const stored = openCredentials(keyring, row);
    if (secret === stored.secret) throw invalidField("secret", SAME_SECRET);
    // With room for one signature, the old secret signs until the overlap ends, so it is the one receivers know.
    const oldStillSigns = !format.sendsBothSignatures && now < (row.previousSecretExpiresAt ?? 0);
    const signing = oldStillSigns ? stored.previousSecret : stored.secret;
    const credentials = { ...stored, secret, previousSecret: overlapSeconds > 0 ? signing : null };
    const sealed = sealCredentials(keyring, id, credentials);
    await stores.webhooks.update(id, { sealed, previousSecretExpiresAt, updatedAt: now });
  });
  return { secret, previous_expires_at: toTimestamp(previousSecretExpiresAt), public_key: format.publicKey(secret) };
});
