/** The columns of the table below. Those from `bound admin` to `read-only portal` belong to one workspace. */
export const CALLERS = [
  "nobody",
  "expired portal",
  "revoked key",
  "owner",
  "admin",
  "viewer",
  "admin key",
  "publish key",
  "read key",
  "bound admin",
  "bound publish",
  "bound read",
  "portal",
  "read-only portal",
  "invitation",
  "set-up link",
] as const;
export type Caller = (typeof CALLERS)[number];

export const BOUND_CALLERS: readonly Caller[] = CALLERS.slice(
  CALLERS.indexOf("bound admin"),
  CALLERS.indexOf("invitation"),
);

/**
 * Who may do what, written out and not derived from the code that it checks.
 *
 *   Y succeeds    - 403    ? 404    x 401
 *
 * Left of the bar the ids are from the bound callers' own workspace, and right of it from another. An operation that
 * names nothing in a workspace has no right side. The set-up link is refused its own operation: there is an owner.
 * A search for another workspace's id succeeds, and finds nothing.
 */
export const PERMISSION_TABLE = `
                            none roles keys bound portal links | none roles keys bound portal links
events_publish              xxx  YY-   YY-  YY-   --     --    | xxx  YY-   YY-  ??-   --     --
events_publish_batch        xxx  YY-   YY-  YY-   --     --    | xxx  YY-   YY-  ??-   --     --
events_list                 xxx  YYY   Y-Y  Y-Y   --     --    | xxx  YYY   Y-Y  ?-?   --     --
events_get                  xxx  YYY   Y-Y  Y-Y   --     --    | xxx  YYY   Y-Y  ?-?   --     --
events_erase                xxx  YY-   Y--  Y--   --     --    | xxx  YY-   Y--  ?--   --     --
events_erase_matching       xxx  YY-   Y--  Y--   --     --    | xxx  YY-   Y--  ?--   --     --
deliveries_erase_response   xxx  YY-   Y--  Y--   --     --    | xxx  YY-   Y--  ?--   --     --
events_listen               xxx  YYY   Y-Y  Y-Y   --     --    | xxx  YYY   Y-Y  ?-?   --     --
webhooks_create             xxx  YY-   Y--  Y--   Y-     --    | xxx  YY-   Y--  ?--   ?-     --
webhooks_list               xxx  YYY   Y-Y  Y-Y   YY     --    | xxx  YYY   Y-Y  ?-?   ??     --
webhooks_get                xxx  YYY   Y-Y  Y-Y   YY     --    | xxx  YYY   Y-Y  ?-?   ??     --
webhooks_update             xxx  YY-   Y--  Y--   Y-     --    | xxx  YY-   Y--  ?--   ?-     --
webhooks_delete             xxx  YY-   Y--  Y--   Y-     --    | xxx  YY-   Y--  ?--   ?-     --
webhooks_test               xxx  YY-   Y--  Y--   Y-     --    | xxx  YY-   Y--  ?--   ?-     --
webhooks_rotate_secret      xxx  YY-   Y--  Y--   Y-     --    | xxx  YY-   Y--  ?--   ?-     --
webhooks_pull               xxx  YY-   Y--  Y--   Y-     --    | xxx  YY-   Y--  ?--   ?-     --
webhooks_ack                xxx  YY-   Y--  Y--   Y-     --    | xxx  YY-   Y--  ?--   ?-     --
webhooks_rotate_pull_token  xxx  YY-   Y--  Y--   Y-     --    | xxx  YY-   Y--  ?--   ?-     --
webhooks_recover            xxx  YY-   Y--  Y--   Y-     --    | xxx  YY-   Y--  ?--   ?-     --
webhooks_cancel             xxx  YY-   Y--  Y--   Y-     --    | xxx  YY-   Y--  ?--   ?-     --
webhooks_recovery           xxx  YYY   Y-Y  Y-Y   YY     --    | xxx  YYY   Y-Y  ?-?   ??     --
webhooks_deliveries         xxx  YYY   Y-Y  Y-Y   YY     --    | xxx  YYY   Y-Y  ?-?   ??     --
webhooks_verification_code  xxx  YYY   Y-Y  Y-Y   YY     --    | xxx  YYY   Y-Y  ?-?   ??     --
deliveries_list             xxx  YYY   Y-Y  Y-Y   YY     --    | xxx  YYY   Y-Y  ?-?   ??     --
deliveries_get              xxx  YYY   Y-Y  Y-Y   YY     --    | xxx  YYY   Y-Y  ?-?   ??     --
deliveries_redeliver        xxx  YY-   Y--  Y--   Y-     --    | xxx  YY-   Y--  ?--   ?-     --
deliveries_redeliver_many   xxx  YY-   Y--  Y--   Y-     --    | xxx  YY-   Y--  ?--   ?-     --
deliveries_watch            xxx  YYY   Y-Y  Y-Y   YY     --    | xxx  YYY   Y-Y  ?-?   ??     --
inbox_get                   xxx  YYY   Y-Y  Y-Y   YY     --    | xxx  YYY   Y-Y  ?-?   ??     --
inbox_update                xxx  YY-   Y--  Y--   Y-     --    | xxx  YY-   Y--  ?--   ?-     --
stats_get                   xxx  YYY   Y-Y  Y-Y   YY     --    | xxx  YYY   Y-Y  ?-?   ??     --
search_find                 xxx  YYY   Y-Y  Y-Y   YY     --    | xxx  YYY   Y-Y  Y-Y   YY     --
checklist_get               xxx  YYY   Y-Y  Y-Y   --     --    | xxx  YYY   Y-Y  ?-?   --     --
event_types_list            xxx  YYY   Y-Y  Y-Y   YY     --
event_types_get             xxx  YYY   Y-Y  Y-Y   YY     --
event_types_put             xxx  YY-   Y--  ---   --     --
event_types_delete          xxx  YY-   Y--  ---   --     --
event_types_import          xxx  YY-   Y--  ---   --     --
event_types_export          xxx  YY-   Y--  ---   --     --
event_types_list_sources    xxx  YY-   Y--  ---   --     --
event_types_delete_source   xxx  YY-   Y--  ---   --     --
formats_list                xxx  YYY   Y-Y  Y-Y   YY     --
formats_get                 xxx  YYY   Y-Y  Y-Y   YY     --
formats_preview             xxx  YYY   Y-Y  ---   --     --
formats_create              xxx  YY-   Y--  ---   --     --
formats_put                 xxx  YY-   Y--  ---   --     --
formats_delete              xxx  YY-   Y--  ---   --     --
workspaces_create           xxx  YY-   Y--  ---   --     --
workspaces_list             xxx  YYY   Y-Y  Y-Y   --     --
workspaces_get              xxx  YYY   Y-Y  Y-Y   --     --    | xxx  YYY   Y-Y  ?-?   --     --
workspaces_update           xxx  YY-   Y--  ---   --     --    | xxx  YY-   Y--  ---   --     --
workspaces_put              xxx  YY-   Y--  ---   --     --    | xxx  YY-   Y--  ---   --     --
workspaces_delete           xxx  YY-   Y--  ---   --     --
portal_links_create         xxx  YY-   Y--  Y--   --     --    | xxx  YY-   Y--  ?--   --     --
portal_links_list           xxx  YY-   Y--  Y--   --     --    | xxx  YY-   Y--  ?--   --     --
portal_links_delete         xxx  YY-   Y--  Y--   --     --    | xxx  YY-   Y--  ?--   --     --
portal_links_delete_all     xxx  YY-   Y--  Y--   --     --    | xxx  YY-   Y--  ?--   --     --
api_keys_create             xxx  YY-   Y--  Y--   --     --    | xxx  YY-   Y--  ?--   --     --
api_keys_list               xxx  YY-   Y--  Y--   --     --    | xxx  YY-   Y--  ?--   --     --
api_keys_get                xxx  YY-   Y--  Y--   --     --    | xxx  YY-   Y--  ?--   --     --
api_keys_delete             xxx  YY-   Y--  Y--   --     --    | xxx  YY-   Y--  ?--   --     --
audit_log_list              xxx  YY-   Y--  Y--   --     --    | xxx  YY-   Y--  ?--   --     --
users_list                  xxx  YY-   Y--  ---   --     --
users_invite                xxx  Y--   ---  ---   --     --
users_create_link           xxx  Y--   ---  ---   --     --
users_update                xxx  Y--   ---  ---   --     --
users_delete                xxx  Y--   ---  ---   --     --
account_get                 xxx  YYY   ---  ---   --     --
account_change_password     xxx  YYY   ---  ---   --     --
invitations_get             xxx  ---   ---  ---   --     Y-
invitations_accept          xxx  ---   ---  ---   --     Y-
setup_complete              xxx  ---   ---  ---   --     -x
session_get                 xxx  YYY   YYY  YYY   YY     --
outbox_get                  xxx  YYY   Y-Y  ---   --     --
settings_get                xxx  YYY   Y-Y  ---   --     --
settings_update             xxx  Y--   ---  ---   --     --
`;
