import { randomBytes } from "node:crypto";
import { auditAccount, findUser, replacePassword } from "@/lib/auth/accounts";
import { hashPassword } from "@/lib/auth/passwords";
import { LIMITS } from "@/lib/contracts/limits";
import { newPasswordField } from "@/lib/contracts/password";
import type { UserRow } from "@/db/stores/users";
import type { Config } from "./config";
import { Runtime } from "./runtime";
import { StartError } from "./start-error";
import { requireExistingDatabase } from "./storage";

/** Without an address it is the only owner. */
async function chooseUser({ services }: Runtime, email: string | undefined): Promise<UserRow> {
  const named = email === undefined ? undefined : await findUser(services, email);
  if (named) return named;
  const users = await services.database.stores.users.list({ limit: LIMITS.pageSize });
  if (users.length === 0) throw new StartError("There are no users yet. Start Hookline, and open the link it prints.");
  const owners = users.filter((user) => user.role === "owner");
  if (email === undefined && owners.length === 1) return owners[0] as UserRow;
  const cause = email === undefined ? "Say whose password to reset." : "No user has that address.";
  throw new StartError(`${cause} Owners: ${owners.map((owner) => owner.email).join(", ")}`);
}

/** Whoever can run this has the database and the master key, so it asks for no other proof. */
export async function resetPassword(
  config: Config,
  given: { email?: string; password?: string },
): Promise<{ email: string; password: string }> {
  const { password = randomBytes(12).toString("hex") } = given;
  const problem = newPasswordField.safeParse(password).error?.issues[0];
  if (problem) throw new StartError(`The password was not changed. ${problem.message}`);
  requireExistingDatabase(config);

  const runtime = await Runtime.open(config, { role: "command" });
  try {
    const { services } = runtime;
    const user = await chooseUser(runtime, given.email);
    const passwordHash = await hashPassword(password);
    await services.registry.change(async (stores) => {
      await replacePassword(services, stores, user, passwordHash);
      const by = { id: "command", name: "Command line" };
      await auditAccount(stores, { by, action: "users_reset_password", user, at: services.clock.now() });
    });
    return { email: user.email, password };
  } finally {
    await runtime.close();
  }
}
