import type { UserRow } from "@/db/stores/users";
import { checkPassword, replacePassword } from "@/lib/auth/accounts";
import { hashPassword } from "@/lib/auth/passwords";
import { accountChangePassword, accountGet } from "@/lib/contracts/operations/users";
import { invalidField } from "@/lib/contracts/problem";
import { implement, type Implementation } from "../context";
import { presentUser, requireUser, userSubject } from "./present";

export const getAccount: Implementation = implement(accountGet, async (_input, { actor, services }) =>
  presentUser(await requireUser(services.database.stores, actor.id)),
);

export const changePassword: Implementation = implement(accountChangePassword, async (input, context) => {
  const { actor, services } = context;
  const wrong = invalidField("current_password", "Is not your current password.");
  const checked = await checkPassword(services, actor.name, input.current_password);
  if (!checked) throw wrong;
  const passwordHash = await hashPassword(input.new_password);
  await context.change<UserRow>(userSubject, async (stores) => {
    const user = await requireUser(stores, actor.id);
    // A reset that came while the hashes were being worked out must stand.
    if (user.passwordHash !== checked.passwordHash) throw wrong;
    return replacePassword(services, stores, user, passwordHash);
  });
});
