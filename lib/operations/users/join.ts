import type { UserRow } from "@/db/stores/users";
import { newUser, replacePassword } from "@/lib/auth/accounts";
import { addFirstOwner } from "@/lib/auth/first-owner";
import { hashPassword } from "@/lib/auth/passwords";
import { invitationsAccept, invitationsGet, setupComplete } from "@/lib/contracts/operations/users";
import { Problem } from "@/lib/contracts/problem";
import { implement, type Implementation } from "../context";
import { presentUser, requireUser, userSubject } from "./present";

function usedUp(): Problem {
  return new Problem("unauthenticated", "This link has been used already.");
}

export const getInvitation: Implementation = implement(invitationsGet, async (_input, { actor, services }) =>
  presentUser(await requireUser(services.database.stores, actor.id)),
);

export const acceptInvitation: Implementation = implement(invitationsAccept, async ({ password }, context) => {
  const { actor, services } = context;
  const passwordHash = await hashPassword(password);
  const user = await context.change<UserRow>(userSubject, async (stores) => {
    if (!(await stores.oneTimeLinks.find(actor.linkHash ?? "", services.clock.now()))) throw usedUp();
    return replacePassword(services, stores, await requireUser(stores, actor.id), passwordHash);
  });
  return presentUser(user);
});

export const completeSetup: Implementation = implement(setupComplete, async ({ email, password }, context) => {
  const owner = newUser(email, "owner", await hashPassword(password), context.services.clock.now());
  await context.change(userSubject(owner), async (stores) => {
    if (!(await addFirstOwner(stores, owner))) throw usedUp();
  });
  return presentUser(owner);
});
