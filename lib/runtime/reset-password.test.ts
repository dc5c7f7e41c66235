import { describe, expect, test } from "vitest";
import { checkPassword } from "@/lib/auth/accounts";
import { addUser } from "@/testing/access/callers";
import { engines } from "@/testing/engines";
import { openHookline } from "@/testing/hookline";
import { runSql } from "@/testing/rows";
import { resetPassword } from "./reset-password";

describe.each(engines)("on %s", (engine) => {
  test("a reset names the owners when it cannot tell whom it is for, and lifts the throttle", async () => {
    const hookline = await openHookline({ engine });
    const { config, services } = hookline.runtime;
    await expect(resetPassword(config, {})).rejects.toThrow("There are no users yet");
    for (const email of ["ada@example.com", "bob@example.com"]) await addUser(hookline, email, "owner");
    await expect(resetPassword(config, {})).rejects.toThrow("Owners: bob@example.com, ada@example.com");
    await expect(resetPassword(config, { email: "eve@example.com" })).rejects.toThrow("No user has that address");
    await expect(resetPassword(config, { email: "ada@example.com", password: "" })).rejects.toThrow("8 characters");

    await checkPassword(services, "ada@example.com", "a guess");
    await runSql(hookline.env, "update throttles set used = 100");
    await resetPassword(config, { email: "Ada@example.com", password: "a chosen password" });
    expect(await checkPassword(services, "ada@example.com", "a chosen password")).not.toBeNull();
    const [entry] = (await hookline.call("audit_log_list", {})).data;
    expect(entry).toMatchObject({ action: "users_reset_password", actor: { kind: "system" } });
  });
});
