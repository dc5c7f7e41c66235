import { describe, expect, it } from "vitest";
import { message, preset } from "@/testing/formats/requests";
import { verdicts, verificationCases } from "@/testing/formats/verification-cases";
import { verificationCode, verifyRequest } from "..";

describe.each(verificationCases)("$name", (each) => {
  it("has Node.js code that accepts only fresh, untouched requests", async () => {
    const source = `data:text/javascript;base64,${Buffer.from(each.code("node")).toString("base64")}`;
    const { verifyWebhook } = await import(source);
    const { trials } = each;
    const results = trials.map(({ body, headers }) => verifyWebhook(body, headers, each.key));
    expect(verdicts(trials, results)).toEqual(verdicts(trials));
  });

  it("is judged alike by verifyRequest, age aside", () => {
    const { trials, format, secret } = each;
    const results = trials.map((trial) => verifyRequest(format, { ...trial, secret, webhookId: message.webhookId }));
    expect(verdicts(trials, results)).toEqual({ ...verdicts(trials), "an hour old": true, "an hour ahead": true });
  });

  it("keeps the secret out of the code", () => {
    expect(JSON.stringify(verificationCode(each.format, { webhookId: "wh_1", secret: each.secret }))).not.toContain(
      each.secret,
    );
  });
});

it("says in every language when a secret is used as UTF-8", () => {
  const mentions = (secret: string | null) =>
    verificationCode(preset("standard"), { webhookId: "wh_1", secret }).map(({ code }) =>
      code.includes('format: "raw"'),
    );
  expect(mentions("my own secret")).toEqual([true, true, true, true, true]);
  expect(mentions(null)).toEqual([false, false, false, false, false]);
});
