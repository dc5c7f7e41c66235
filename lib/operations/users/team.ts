import type { Stores } from "@/db/stores";
import type { UserRow } from "@/db/stores/users";
import { addOneTimeLink, newUser } from "@/lib/auth/accounts";
import { toTimestamp } from "@/lib/contracts/fields";
import {
  usersCreateLink,
  usersDelete,
  usersInvite,
  usersList,
  usersUpdate,
  type UserWithLink,
} from "@/lib/contracts/operations/users";
import { invalidField, Problem } from "@/lib/contracts/problem";
import { implement, type Implementation, type Services } from "../context";
import { readPage } from "../paging";
import { presentUser, requireUser, userSubject } from "./present";

// These use `change` because those run one at a time: two owners cannot remove each other at once.

const LINK_MS = 7 * 24 * 3600_000;

async function withNewLink({ clock, environment }: Services, stores: Stores, user: UserRow): Promise<UserWithLink> {
  const expiresAt = clock.now() + LINK_MS;
  await stores.oneTimeLinks.removeOfUser(user.id);
  const path = await addOneTimeLink(stores, user.id, expiresAt);
  return { ...presentUser(user), url: environment.publicUrl + path, expires_at: toTimestamp(expiresAt) };
}

async function keepAnOwner(stores: Stores, leaving: UserRow): Promise<void> {
  if (leaving.role !== "owner" || (await stores.users.hasOwnerBesides(leaving.id))) return;
  throw new Problem("conflict", `${leaving.email} is the last owner. Make another active user an owner first.`);
}

export const listUsers: Implementation = implement(usersList, (input, { services }) =>
  readPage(input, {
    read: (page) => services.database.stores.users.list(page),
    positionOf: (row) => row.id,
    present: (rows) => rows.map(presentUser),
  }),
);

export const inviteUser: Implementation = implement(usersInvite, ({ email, role }, context) =>
  context.change<UserWithLink>(userSubject, async (stores) => {
    if (await stores.users.findByEmail(email)) {
      throw invalidField("email", "This address belongs to a user, or has been invited, already.", "conflict");
    }
    const user = newUser(email, role, null, context.services.clock.now());
    await stores.users.insert(user);
    return withNewLink(context.services, stores, user);
  }),
);

export const createUserLink: Implementation = implement(usersCreateLink, ({ id }, context) =>
  context.change<UserWithLink>(userSubject, async (stores) =>
    withNewLink(context.services, stores, await requireUser(stores, id)),
  ),
);

export const updateUser: Implementation = implement(usersUpdate, async ({ id, role }, context) => {
  const updated = await context.change<UserRow>(userSubject, async (stores) => {
    const user = await requireUser(stores, id);
    if (role !== "owner") await keepAnOwner(stores, user);
    await stores.users.update(id, { role });
    return { ...user, role };
  });
  return presentUser(updated);
});

export const deleteUser: Implementation = implement(usersDelete, async ({ id }, context) => {
  await context.change<UserRow>(userSubject, async (stores) => {
    const user = await requireUser(stores, id);
    await keepAnOwner(stores, user);
    await stores.users.remove(id);
    await stores.sessions.removeOfUser(id);
    await stores.oneTimeLinks.removeOfUser(id);
    return user;
  });
});
