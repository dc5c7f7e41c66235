import { scryptSync } from "node:crypto";
import { expect, test } from "vitest";
import { hashPassword, verifyPassword } from "./passwords";

const cheapHash = `scrypt$16$8$1$salt$${scryptSync("secret", "salt", 32, { N: 16 }).toString("base64url")}`;

test("the same password gets another hash each time", async () => {
  expect(await hashPassword("secret")).not.toBe(await hashPassword("secret"));
});

test("a hash is checked at the cost that it names", async () => {
  expect([await verifyPassword("secret", cheapHash), await verifyPassword("Secret", cheapHash)]).toEqual([true, false]);
});

test("past a short queue, checks are turned away and later ones work", async () => {
  const checks = await Promise.allSettled(Array.from({ length: 40 }, () => verifyPassword("secret", cheapHash)));
  const refused = checks.filter((check) => check.status === "rejected");
  expect(refused.map(({ reason }) => reason.details.code)).toEqual(Array(7).fill("unavailable"));
  expect(await verifyPassword("secret", cheapHash)).toBe(true);
});
