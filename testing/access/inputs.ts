import type { OperationInput, OperationName } from "@/lib/contracts/operations";
import { presets } from "@/lib/formats";
import { parseJson, stringifyJson } from "@/lib/json";
import type { TestHookline } from "../hookline";
import { PASSWORD } from "./callers";
import type { Tenant } from "./tenants";

type InputFor = (tenant: Tenant) => object | Promise<object>;

/** Valid input for every operation. Whatever an operation uses up is made anew each time. */
export function inputsFor({ call }: TestHookline): Partial<Record<OperationName, InputFor>> {
  let count = 0;
  const fresh = (): string => `fresh-${++count}`;
  const none = (): object => ({});
  const inWorkspace: InputFor = ({ workspace }) => ({ workspace });
  const fromTheStart: InputFor = ({ workspace }) => ({ workspace, since: "2020-01-01" });
  const ofWebhook: InputFor = ({ webhook }) => ({ id: webhook });
  const ofPullWebhook: InputFor = async ({ workspace }) => ({
    id: (await call("webhooks_create", { workspace, pull: true })).id,
  });
  const ofDelivery: InputFor = ({ delivery }) => ({ id: delivery });
  const event = ({ workspace }: Tenant): object => ({ workspace, type: "order.paid", data: {} });
  const format = (): OperationInput<"formats_create"> => {
    const preset = parseJson(stringifyJson(presets[0])) as OperationInput<"formats_create">;
    return { ...preset, name: fresh() };
  };
  const newUser = async (): Promise<{ id: string }> => ({
    id: (await call("users_invite", { email: `${fresh()}@example.com`, role: "viewer" })).id,
  });

  return {
    events_publish: event,
    events_publish_batch: (tenant) => ({ events: [event(tenant)] }),
    events_list: inWorkspace,
    events_get: (tenant) => ({ id: tenant.event }),
    events_erase: async ({ workspace }) => ({
      id: (await call("events_publish", { workspace, type: "order.paid", data: {} })).id,
    }),
    events_erase_matching: ({ workspace }) => ({ workspace, metadata: { user: fresh() } }),
    deliveries_erase_response: ({ delivery }) => ({ id: delivery, number: 1 }),
    events_listen: fromTheStart,
    webhooks_create: ({ workspace }) => ({ workspace, inbox: true }),
    webhooks_list: inWorkspace,
    webhooks_get: ofWebhook,
    webhooks_update: ({ webhook }) => ({ id: webhook, timeout_seconds: 9 }),
    webhooks_delete: async ({ workspace }) => ({ id: (await call("webhooks_create", { workspace, inbox: true })).id }),
    webhooks_test: ofWebhook,
    webhooks_rotate_secret: ofWebhook,
    webhooks_pull: ofPullWebhook,
    webhooks_ack: ofPullWebhook,
    webhooks_rotate_pull_token: ofPullWebhook,
    webhooks_recover: ({ webhook }) => ({ id: webhook, since: "2020-01-01" }),
    webhooks_recovery: ofWebhook,
    webhooks_cancel: ofWebhook,
    webhooks_deliveries: ofWebhook,
    webhooks_verification_code: ofWebhook,
    deliveries_list: inWorkspace,
    deliveries_get: ofDelivery,
    deliveries_redeliver: ofDelivery,
    deliveries_redeliver_many: ({ delivery }) => ({ ids: [delivery] }),
    deliveries_watch: fromTheStart,
    inbox_get: ofWebhook,
    inbox_update: ({ webhook }) => ({ id: webhook, respond_with: 204 }),
    stats_get: inWorkspace,
    search_find: ({ webhook }) => ({ q: webhook }),
    checklist_get: inWorkspace,
    event_types_list: none,
    event_types_get: () => ({ name: "order.paid" }),
    event_types_put: () => ({ name: fresh() }),
    event_types_delete: async () => ({ name: (await call("event_types_put", { name: fresh() })).name }),
    event_types_import: () => ({ event_types: [{ name: fresh() }] }),
    event_types_export: none,
    event_types_list_sources: none,
    event_types_delete_source: () => ({ workspace: fresh() }),
    formats_list: none,
    formats_get: () => ({ name: "standard" }),
    formats_preview: () => ({ format: format() }),
    formats_create: format,
    formats_put: format,
    formats_delete: async () => ({ name: (await call("formats_create", format())).name }),
    workspaces_create: () => ({ id: fresh() }),
    workspaces_list: none,
    workspaces_get: ({ workspace }) => ({ id: workspace }),
    workspaces_update: ({ workspace }) => ({ id: workspace, max_webhooks: 5_000 }),
    workspaces_put: ({ workspace }) => ({ id: workspace, name: fresh() }),
    workspaces_delete: async () => ({ id: (await call("workspaces_create", { id: fresh() })).id }),
    portal_links_create: inWorkspace,
    portal_links_list: inWorkspace,
    portal_links_delete: async ({ workspace }) => ({
      workspace,
      id: (await call("portal_links_create", { workspace })).id,
    }),
    portal_links_delete_all: inWorkspace,
    api_keys_create: ({ workspace }) => ({ workspace, name: "new", scope: "admin" }),
    api_keys_list: inWorkspace,
    api_keys_get: ({ key }) => ({ id: key }),
    api_keys_delete: async ({ workspace }) => ({
      id: (await call("api_keys_create", { workspace, name: "old", scope: "read" })).id,
    }),
    audit_log_list: inWorkspace,
    users_list: none,
    users_invite: () => ({ email: `${fresh()}@example.com`, role: "owner" }),
    users_create_link: newUser,
    users_update: async () => ({ ...(await newUser()), role: "owner" }),
    users_delete: newUser,
    account_get: none,
    account_change_password: () => ({ current_password: PASSWORD, new_password: PASSWORD }),
    invitations_get: none,
    invitations_accept: () => ({ password: PASSWORD }),
    setup_complete: () => ({ email: "late@example.com", password: PASSWORD }),
    session_get: none,
    outbox_get: none,
    settings_get: none,
    settings_update: () => ({ portal_name: fresh() }),
  };
}
