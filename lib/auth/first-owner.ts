import type { Stores } from "@/db/stores";
import type { UserRow } from "@/db/stores/users";
import { addOneTimeLink, auditAccount, newUser } from "./accounts";
import { hashPassword } from "./passwords";
import type { AuthServices } from "./services";

const SETUP_LINK_MS = 24 * 3600_000;

/** False when there is a user already. For a transaction of `registry.change`, since those run one at a time. */
export async function addFirstOwner(stores: Stores, owner: UserRow): Promise<boolean> {
  if (await stores.users.anyExists()) return false;
  await stores.users.insert(owner);
  await stores.oneTimeLinks.removeOfUser(null);
  return true;
}

/** Does nothing once there is a user, so a restart never undoes a changed password. */
export async function createFirstOwner(
  { database, registry, clock }: AuthServices,
  { email, password }: { email: string; password: string },
): Promise<void> {
  if (await database.stores.users.anyExists()) return;
  const user = newUser(email, "owner", await hashPassword(password), clock.now());
  await registry.change(async (stores) => {
    if (!(await addFirstOwner(stores, user))) return;
    const by = { id: "environment", name: "HOOKLINE_ADMIN_EMAIL" };
    await auditAccount(stores, { by, action: "setup_complete", user, at: user.createdAt });
  });
}

/** The path of a new set-up link; null once there is a user. Each process makes its own, and the first one used wins. */
export async function createSetupLink({ database, clock }: AuthServices): Promise<string | null> {
  if (await database.stores.users.anyExists()) return null;
  return addOneTimeLink(database.stores, null, clock.now() + SETUP_LINK_MS);
}
