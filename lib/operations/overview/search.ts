import { idIn } from "@/db/ids";
import type { EventHead } from "@/db/stores/events";
import { toTimestamp } from "@/lib/contracts/fields";
import type { OutputOf } from "@/lib/contracts/operation";
import type { Delivery } from "@/lib/contracts/operations/deliveries";
import { searchFind } from "@/lib/contracts/operations/overview";
import { textPattern } from "@/lib/json/text-search";
import { type Context, implement, type Implementation } from "../context";
import { findByUuid, findDeliveries } from "../deliveries/read";
import { isListed } from "../event-types/read";
import { findWorkspace } from "../reach";
import { searchWebhooks } from "../webhooks/read";

type Match = OutputOf<typeof searchFind>["data"][number];
type Candidate = Omit<Match, "workspace_name">;

const MOST_KEY_MATCHES = 20;
const MOST_NAME_MATCHES = 10;

function eventMatch({ id, workspaceId, type, createdAt }: EventHead): Candidate {
  return {
    kind: "event",
    id,
    workspace: workspaceId,
    label: type,
    description: "",
    created_at: toTimestamp(createdAt),
  };
}

function deliveryMatch({ id, workspace, event_type, created_at }: Delivery): Candidate {
  return { kind: "delivery", id, workspace, label: event_type, description: "", created_at };
}

async function webhookMatches({ services }: Context, ids: string[]): Promise<Candidate[]> {
  const targets = await services.registry.targets(ids);
  return [...targets.values()].map(({ webhook: { id, workspaceId, description, createdAt }, shownUrl }) => {
    return {
      kind: "webhook",
      id,
      workspace: workspaceId,
      label: shownUrl,
      description,
      created_at: toTimestamp(createdAt),
    };
  });
}

async function byId(context: Context, text: string): Promise<Candidate[]> {
  const id = idIn(text);
  if (id === undefined) return (await findByUuid(context, text)).map(deliveryMatch);
  if (id.startsWith("evt_")) return (await context.services.database.stores.events.getHeads([id])).map(eventMatch);
  return id.startsWith("wh_")
    ? webhookMatches(context, [id])
    : (await findDeliveries(context, [id])).map(deliveryMatch);
}

async function byName(context: Context, text: string): Promise<Candidate[]> {
  const { actor, services, owner } = context;
  const pattern = textPattern(text, { inJson: false });
  const limit = MOST_NAME_MATCHES;
  const { workspaces, types } = await services.scans.run(owner, async (stores) => ({
    workspaces: actor.permissions.has("workspaces:read")
      ? await stores.workspaces.list({ pattern, only: actor.workspaceId ?? undefined, limit })
      : [],
    types: await stores.eventTypes.search(pattern, limit),
  }));
  const webhooks = await searchWebhooks(context, { workspaceId: actor.workspaceId, text, limit });
  return [
    ...workspaces.map(({ id, name, createdAt }): Candidate => {
      return { kind: "workspace", id, workspace: id, label: name, description: "", created_at: toTimestamp(createdAt) };
    }),
    ...(await webhookMatches(
      context,
      webhooks.rows.map((row) => row.id),
    )),
    ...types
      .filter((type) => isListed(type, actor))
      .map(({ name, description, createdAt }): Candidate => {
        return {
          kind: "event_type",
          id: name,
          workspace: "",
          label: name,
          description,
          created_at: toTimestamp(createdAt),
        };
      }),
  ];
}

async function withinReach(context: Context, candidates: Candidate[]): Promise<Match[]> {
  const matches: Match[] = [];
  for (const candidate of candidates) {
    const name = candidate.kind === "event_type" ? "" : (await findWorkspace(context, candidate.workspace))?.name;
    if (name !== undefined) matches.push({ ...candidate, workspace_name: name });
  }
  return matches;
}

export const search: Implementation = implement(searchFind, async ({ q }, context) => {
  const byKey = await context.services.scans.run(context.owner, ({ events }) =>
    events.searchIdempotencyKey(q, context.actor.workspaceId, MOST_KEY_MATCHES),
  );
  const identified = await withinReach(context, await byId(context, q));
  const named = identified.length > 0 ? [] : await byName(context, q);
  return { data: [...identified, ...(await withinReach(context, [...byKey.map(eventMatch), ...named]))] };
});
