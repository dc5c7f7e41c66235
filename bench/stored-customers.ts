import { newId, webhookIdSuffix } from "@/db/ids";
import type { Stores } from "@/db/stores";
import type { WebhookRow } from "@/db/stores/webhooks";
import { Keyring } from "@/lib/crypto/keyring";
import { sealCredentials } from "@/lib/delivery/registry/credentials";
import { SECRET } from "./workload";

/** The installation's HOOKLINE_SECRET must be this too. */
const KEYRING = new Keyring(SECRET);

/** Writes the workspace `w<index>` with a copy of `model` for each URL, and gives the copies' ids. */
export async function storeCustomer(
  stores: Stores,
  index: number,
  model: WebhookRow,
  urls: readonly string[],
): Promise<string[]> {
  const workspaceId = `w${index}`;
  const unset = { format: null, maxWebhooks: null, notifyEmails: [], retentionDays: null, deletedAt: null };
  await stores.workspaces.insert({ ...unset, id: workspaceId, name: `Customer ${index}`, createdAt: Date.now() });
  const ids: string[] = [];
  for (const url of urls) {
    const id = newId("wh");
    ids.push(id);
    await stores.webhooks.insert({
      ...model,
      id,
      workspaceId,
      idSuffix: webhookIdSuffix(id),
      pullTokenHash: null,
      certificateExpiresAt: null,
      sealed: sealCredentials(KEYRING, id, { url, secret: SECRET, previousSecret: null, headers: {} }),
    });
  }
  return ids;
}
