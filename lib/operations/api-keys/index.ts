import { newId } from "@/db/ids";
import type { Stores } from "@/db/stores";
import type { ApiKeyRow } from "@/db/stores/api-keys";
import { keyActor, requireNoStronger } from "@/lib/auth/actor";
import { newToken } from "@/lib/crypto/tokens";
import { toTimestamp } from "@/lib/contracts/fields";
import { LIMITS } from "@/lib/contracts/limits";
import {
  type ApiKey,
  apiKeysCreate,
  apiKeysDelete,
  apiKeysGet,
  apiKeysList,
} from "@/lib/contracts/operations/api-keys";
import { notFound, Problem } from "@/lib/contracts/problem";
import { type AuditSubject, type Context, implement, type Implementation } from "../context";
import { readPage } from "../paging";
import { unknownWorkspace, workspaceToRead, workspaceToWrite } from "../reach";

function present(row: ApiKeyRow): ApiKey {
  return {
    id: row.id,
    name: row.name,
    scope: row.scope,
    workspace: row.workspaceId,
    hint: row.hint,
    created_by: row.createdBy,
    created_at: toTimestamp(row.createdAt),
    last_used_at: toTimestamp(row.lastUsedAt),
  };
}

function subjectOf({ id, workspaceId, name, scope }: ApiKeyRow): AuditSubject {
  return { workspaceId, target: id, details: { name, scope } };
}

async function reachKey({ actor }: Context, stores: Stores, id: string): Promise<ApiKeyRow> {
  const row = await stores.apiKeys.get(id);
  if (!row || (actor.workspaceId !== null && actor.workspaceId !== row.workspaceId)) throw notFound("API key", id);
  return row;
}

const createKey = implement(apiKeysCreate, async ({ name, scope, workspace }, context) => {
  const { actor, services } = context;
  const asked = workspace === undefined ? actor.workspaceId : workspace;
  const workspaceId = asked === null ? null : (await workspaceToWrite(context, asked)).id;
  const { token: key, tokenHash: keyHash } = newToken("apiKey");
  const made = { createdBy: actor.name, createdAt: services.clock.now(), lastUsedAt: null };
  const row: ApiKeyRow = { id: newId("key"), name, scope, workspaceId, keyHash, hint: key.slice(-4), ...made };
  requireNoStronger(keyActor(row), actor);

  await context.change(subjectOf(row), async (stores) => {
    if (workspaceId !== null && !(await stores.workspaces.get(workspaceId))) throw unknownWorkspace(workspaceId);
    if (actor.workspaceId !== null && (await stores.apiKeys.count(actor.workspaceId)) >= LIMITS.keysPerWorkspace) {
      const limit = LIMITS.keysPerWorkspace.toLocaleString("en");
      throw new Problem("conflict", `This workspace has reached its limit of ${limit} API keys. Delete one first.`);
    }
    await stores.apiKeys.insert(row);
  });
  return { ...present(row), key };
});

const listKeys = implement(apiKeysList, async (input, context) => {
  const asked = input.workspace ?? context.actor.workspaceId;
  const workspaceId = asked === null ? undefined : (await workspaceToRead(context, asked)).id;
  return readPage(input, {
    read: (page) => context.services.database.stores.apiKeys.list({ ...page, workspaceId }),
    positionOf: (row) => row.id,
    present: (rows) => rows.map(present),
  });
});

const getKey = implement(apiKeysGet, async ({ id }, context) =>
  present(await reachKey(context, context.services.database.stores, id)),
);

const deleteKey = implement(apiKeysDelete, async ({ id }, context) => {
  await context.change(subjectOf, async (stores) => {
    const row = await reachKey(context, stores, id);
    await stores.apiKeys.remove(id);
    return row;
  });
});

export const apiKeyImplementations: Implementation[] = [createKey, listKeys, getKey, deleteKey];
