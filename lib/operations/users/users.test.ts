import { describe, expect, test } from "vitest";
import { checkPassword } from "@/lib/auth/accounts";
import { createFirstOwner, createSetupLink } from "@/lib/auth/first-owner";
import { startSession } from "@/lib/auth/sessions";
import { addUser, bearer, PASSWORD, request, signedIn, tokenOf } from "@/testing/access/callers";
import { engines } from "@/testing/engines";
import { fakeClock } from "@/testing/fake-clock";
import { openHookline } from "@/testing/hookline";
import { queryRows } from "@/testing/rows";

const NEW_PASSWORD = "a new pässword ";

describe.each(engines)("on %s", (engine) => {
  async function openTeam() {
    const clock = fakeClock();
    const hookline = await openHookline({ engine, clock });
    const owner = await addUser(hookline, "owner@example.com", "owner");
    const statusOf = async (...call: [Record<string, string>, Parameters<typeof request>[2], object?]) =>
      (await request(hookline, ...call)).status;
    return { ...hookline, hookline, clock, owner, statusOf, services: hookline.runtime.services };
  }

  test("of several set-up links used at once, one creates the owner and the rest end", async () => {
    const hookline = await openHookline({ engine });
    const { services } = hookline.runtime;
    const links = await Promise.all(
      [1, 2, 3].map(async () => bearer(tokenOf((await createSetupLink(services)) ?? ""))),
    );
    const answers = await Promise.all(
      links.map((link, index) =>
        request(hookline, link, "setup_complete", { email: `${index}@example.com`, password: PASSWORD }),
      ),
    );
    expect(answers.map(({ status }) => status).sort()).toEqual([201, 401, 401]);
    expect((await hookline.call("users_list", {})).data).toMatchObject([{ role: "owner", status: "active" }]);
    expect(await createSetupLink(services)).toBeNull();
  });

  test("the owner from the environment is created once, and later values change nothing", async () => {
    const { call, runtime } = await openHookline({ engine });
    const account = { email: "owner@example.com", password: PASSWORD };
    await Promise.all([1, 2].map(() => createFirstOwner(runtime.services, account)));
    await createFirstOwner(runtime.services, { email: "other@example.com", password: NEW_PASSWORD });
    expect((await call("users_list", {})).data).toMatchObject([{ email: account.email }]);
  });

  test("an invitation works once, also when it is used twice at once", async () => {
    const { call, statusOf, services } = await openTeam();
    const link = bearer(tokenOf((await call("users_invite", { email: " Ada@Example.com ", role: "admin" })).url));
    expect(await statusOf(link, "invitations_accept", { password: "short" })).toBe(422);
    const statuses = await Promise.all(
      [1, 2].map(() => statusOf(link, "invitations_accept", { password: NEW_PASSWORD })),
    );
    expect(statuses.sort()).toEqual([200, 401]);
    // The same letter, composed another way.
    expect(await checkPassword(services, "ADA@example.com ", NEW_PASSWORD.normalize("NFD"))).toMatchObject({
      role: "admin",
    });
    await expect(call("users_invite", { email: "ada@example.com", role: "viewer" })).rejects.toMatchObject({
      details: { status: 409, errors: [{ path: "email" }] },
    });
  });

  test("an invitation ends when it is replaced, when it is a week old and when its user is removed", async () => {
    const { call, clock, statusOf } = await openTeam();
    const first = await call("users_invite", { email: "ada@example.com", role: "admin" });
    const renew = () => call("users_create_link", { id: first.id });
    const opens = ({ url }: { url: string }) => statusOf(bearer(tokenOf(url)), "invitations_get");
    const second = await renew();
    expect([await opens(first), await opens(second)]).toEqual([401, 200]);
    clock.advance(7 * 86_400_000);
    expect(await opens(second)).toBe(401);
    const third = await renew();
    await call("users_delete", { id: first.id });
    expect(await opens(third)).toBe(401);
  });

  test("a changed password ends every session and link at once, also a sign-in that was under way", async () => {
    const { hookline, call, owner, statusOf, services } = await openTeam();
    const [here, elsewhere] = [await signedIn(hookline, owner), await signedIn(hookline, owner)];
    const link = bearer(tokenOf((await call("users_create_link", { id: owner.id })).url));
    const change = (current_password: string) =>
      statusOf(here, "account_change_password", { current_password, new_password: NEW_PASSWORD });
    expect([await change("not it"), await statusOf(elsewhere, "session_get")]).toEqual([422, 200]);
    expect(await change(PASSWORD)).toBe(204);
    for (const ended of [here, elsewhere, link]) expect(await statusOf(ended, "session_get")).toBe(401);
    expect(await startSession(services, owner, "password")).toBeNull();
    expect(await checkPassword(services, owner.email, PASSWORD)).toBeNull();
  });

  test("a demotion and a removal hold from the next request", async () => {
    const { hookline, call, statusOf } = await openTeam();
    const { id } = await addUser(hookline, "ada@example.com", "admin");
    const cookie = await signedIn(hookline, { id });
    expect(await statusOf(cookie, "api_keys_list")).toBe(200);
    await call("users_update", { id, role: "viewer" });
    expect(await statusOf(cookie, "api_keys_list")).toBe(403);
    await call("users_delete", { id });
    await call("users_invite", { email: "ada@example.com", role: "owner" });
    expect(await statusOf(cookie, "session_get")).toBe(401);
  });

  test("the last owner cannot be removed or demoted, and an invited one does not count", async () => {
    const { call, owner } = await openTeam();
    const invited = await call("users_invite", { email: "ada@example.com", role: "owner" });
    await expect(call("users_delete", { id: owner.id })).rejects.toThrow("is the last owner");
    await expect(call("users_update", { id: owner.id, role: "admin" })).rejects.toThrow("is the last owner");
    await call("users_delete", { id: invited.id });
  });

  test("two owners who remove each other at once leave one", async () => {
    const { hookline, call, owner, env } = await openTeam();
    const second = await addUser(hookline, "ada@example.com", "owner");
    const elsewhere = await openHookline({ env, role: "command" });
    await Promise.allSettled([
      call("users_delete", { id: owner.id }),
      elsewhere.call("users_delete", { id: second.id }),
    ]);
    expect((await call("users_list", {})).data).toHaveLength(1);
  });

  test("the eleventh wrong password in a minute is refused, whether or not the account exists", async () => {
    const { services, clock, owner } = await openTeam();
    // Each engine takes one of the two: a guess costs a whole hash.
    const email = engine === "sqlite" ? owner.email : "nobody@example.com";
    const guesses = Array.from({ length: 12 }, (_, index) =>
      checkPassword(services, index % 2 ? email : ` ${email.toUpperCase()}`, "guess"),
    );
    const outcomes = (await Promise.allSettled(guesses)).map(({ status }) => status);
    expect(outcomes.filter((status) => status === "fulfilled")).toHaveLength(10);
    await expect(checkPassword(services, email, PASSWORD)).rejects.toMatchObject({ retryAfterSeconds: 60 });
    clock.advance(60_000);
    expect((await checkPassword(services, email, PASSWORD))?.id).toBe(email === owner.email ? owner.id : undefined);
  });

  test("a right password is not counted against the limit, and text that no database takes is only wrong", async () => {
    const { services, owner, env } = await openTeam();
    expect(await checkPassword(services, owner.email, PASSWORD)).not.toBeNull();
    expect(await queryRows(env, "select used from throttles")).toEqual([{ used: 0 }]);
    expect(await checkPassword(services, "a\0\ud800@example.com", "\0")).toBeNull();
  });
});
