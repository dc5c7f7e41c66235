import { addOneTimeLink } from "@/lib/auth/accounts";
import type { KeyScope, Role } from "@/lib/contracts/permissions";
import type { FakeClock } from "../fake-clock";
import type { TestHookline } from "../hookline";
import { addUser, bearer, type Credentials, signedIn, tokenOf } from "./callers";
import type { Caller } from "./permission-table";

/** A workspace with one of everything. */
export interface Tenant {
  workspace: string;
  webhook: string;
  event: string;
  delivery: string;
  key: string;
  link: string;
}

export async function addTenant({ call, step }: TestHookline, workspace: string): Promise<Tenant> {
  await call("workspaces_create", { id: workspace });
  const webhook = await call("webhooks_create", { workspace, inbox: true, description: workspace });
  const event = await call("events_publish", {
    workspace,
    type: "order.paid",
    data: workspace,
    idempotency_key: "same",
  });
  await step();
  const [delivery] = (await call("deliveries_list", { workspace })).data;
  const key = await call("api_keys_create", { workspace, name: workspace, scope: "read" });
  const link = await call("portal_links_create", { workspace });
  return { workspace, webhook: webhook.id, event: event.id, delivery: delivery?.id ?? "", key: key.id, link: link.id };
}

/** Each gives credentials that work, whatever the operations before it have revoked. */
export async function addCallers(
  hookline: TestHookline,
  clock: FakeClock,
  { workspace }: Tenant,
): Promise<Record<Caller, () => Promise<Credentials>>> {
  const { call, runtime } = hookline;
  type Issuer = () => Promise<Credentials>;
  const fixed =
    (token: string): Issuer =>
    async () =>
      bearer(token);

  /** Issues anew only when the last credentials have ended. */
  function renewed(issue: Issuer): Issuer {
    let last: Credentials | undefined;
    const works = async ({ cookie, authorization = "" }: Credentials): Promise<unknown> =>
      cookie
        ? runtime.authenticator.actorForCookies(cookie)
        : runtime.authenticator.actorForKey(authorization.slice("Bearer ".length), { cached: false });
    return async () => (last = last && (await works(last)) ? last : await issue());
  }
  async function user(role: Role): Promise<Issuer> {
    const row = await addUser(hookline, `${role}@example.com`, role);
    return renewed(() => signedIn(hookline, row));
  }
  async function key(scope: KeyScope, boundTo: string | null): Promise<Issuer> {
    return fixed((await call("api_keys_create", { name: scope, scope, workspace: boundTo })).key);
  }
  const portal = (read_only: boolean): Issuer =>
    renewed(async () => bearer((await call("portal_links_create", { workspace, read_only })).token));

  const revoked = await call("api_keys_create", { name: "revoked", scope: "admin" });
  await call("api_keys_delete", { id: revoked.id });
  const invited = await call("users_invite", { email: "invited@example.com", role: "owner" });
  const setupPath = await addOneTimeLink(runtime.services.database.stores, null, clock.now() + 3600_000);
  const expired = await call("portal_links_create", { workspace, expires_in_seconds: 1 });
  clock.advance(1_000);

  return {
    nobody: async () => ({}),
    "expired portal": fixed(expired.token),
    "revoked key": fixed(revoked.key),
    owner: await user("owner"),
    admin: await user("admin"),
    viewer: await user("viewer"),
    "admin key": await key("admin", null),
    "publish key": await key("publish", null),
    "read key": await key("read", null),
    "bound admin": await key("admin", workspace),
    "bound publish": await key("publish", workspace),
    "bound read": await key("read", workspace),
    portal: portal(false),
    "read-only portal": portal(true),
    invitation: renewed(async () => bearer(tokenOf((await call("users_create_link", { id: invited.id })).url))),
    "set-up link": fixed(tokenOf(setupPath)),
  };
}
