import { toTimestamp } from "@/lib/contracts/fields";
import { webhooksRotateSecret } from "@/lib/contracts/operations/webhooks";
import { invalidField } from "@/lib/contracts/problem";
import { SAME_SECRET } from "@/lib/contracts/webhook";
import { openCredentials, sealCredentials } from "@/lib/delivery/registry/credentials";
import { implement, type Implementation } from "../context";
import { reachWebhook } from "../reach";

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
