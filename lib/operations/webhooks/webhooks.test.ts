import { describe, expect, it } from "vitest";
import { engines } from "@/testing/engines";
import { fakeClock } from "@/testing/fake-clock";
import { openScene, upTo } from "@/testing/scene";

const refusal = (path, message) => ({
  details: { status: 422, errors: [{ path, message: expect.stringContaining(message) }] },
});

describe.each(engines)("webhooks on %s", (engine) => {
  it("have defaults, trim what was pasted, and show the secret once", async () => {
    const { call } = await openScene({ engine });
    const { secret, ...created } = await call("webhooks_create", { url: " https://example.com/hook\n" });
    expect(secret).toMatch(/^whsec_[\w+/]{43}=$/);
    expect(created).toMatchObject({
      url: "https://example.com/hook",
      events: ["*"],
      active: true,
      format: "standard",
      timeout_seconds: 30,
    });
    expect(await call("webhooks_get", { id: created.id })).toEqual(created);
    expect((await call("webhooks_list", {})).data).toEqual([created]);
    expect(await call("webhooks_create", { url: created.url, secret: " my-own-secret\n" })).toMatchObject({
      secret: "my-own-secret",
    });
  });

  it("are refused with the field and the cause, and nothing is stored", async () => {
    const { call } = await openScene({ engine });
    for (const [fields, path, message] of [
      [{ url: undefined }, "url", "Is required"],
      [{ url: "example.com/hook" }, "url", "https://example.com/hook"],
      [{ url: "https://10.0.0.1/" }, "url", "HOOKLINE_ALLOW_NETWORKS"],
      [{ url: `https://example.com/${"x".repeat(4_096)}` }, "url", "4,096"],
      [{ evnets: "*" }, "evnets", "Unknown field"],
      [{ secret: "short" }, "secret", "8 characters"],
      [{ format: "nope" }, "format", "no format"],
      [{ headers: { "Webhook-Signature": "x" } }, "headers.Webhook-Signature", "sets this header"],
      [{ headers: { Host: "x" } }, "headers.Host", ""],
      [{ headers: { "X-A": "a\r\nX-B: b" } }, "headers.X-A", ""],
      [{ headers: { "X-A": "1", "x-a": "2" } }, "headers.x-a", "twice"],
      [{ filter: { branch: "main" } }, "filter.branch", "starts with data."],
      [{ filter: JSON.parse('{"__proto__":"x"}') }, "filter.__proto__", "cannot be used"],
      [{ retry_schedule: upTo(31) }, "retry_schedule", "30 retries"],
      [{ timeout_seconds: 61 }, "timeout_seconds", "1 to 60"],
      [{ description: "a\0" }, "description", "NUL"],
    ]) {
      await expect(call("webhooks_create", { url: "https://example.com", ...fields })).rejects.toMatchObject(
        refusal(path, message),
      );
    }
    expect((await call("webhooks_list", {})).data).toEqual([]);
  });

  it("name the rule that would allow a refused URL, which works at once from Settings", async () => {
    const { call } = await openScene({ engine, env: { HOOKLINE_ALLOW_NETWORKS: "" } });
    const create = () => call("webhooks_create", { url: "http://localhost:4000" });
    await expect(create()).rejects.toMatchObject({
      details: { code: "destination_refused", allow_network: "localhost" },
    });
    await expect(call("settings_update", { allowed_networks: ["10.0.0.0/33"] })).rejects.toMatchObject(
      refusal("allowed_networks.0", "CIDR"),
    );
    await call("settings_update", { allowed_networks: ["localhost"] });
    expect(await create()).toMatchObject({ active: true });
  });

  it("keep what an update leaves out, and the real values behind masks that are sent back", async () => {
    const { call, subscribe } = await openScene({ engine });
    const receiver = await subscribe(200, {
      headers: { "X-Token": "token", "X-Old": "1" },
      timeout_seconds: 5,
      rate_limit: 2,
    });
    const { id } = receiver;
    const shown = await call("webhooks_update", { id, url: `${receiver.url.replace("//", "//ann:pass@")}/a?b=%2F` });
    const headers = { "X-Token": shown.headers["X-Token"], "X-New": "2" };
    const updated = await call("webhooks_update", { id, url: shown.url, headers, timeout_seconds: null });
    expect(updated).toMatchObject({
      rate_limit: 2,
      timeout_seconds: 30,
      from_format: ["retry_schedule", "timeout_seconds"],
    });

    const { delivery_id } = await call("webhooks_test", { id });
    const [request] = receiver.requests;
    expect(request).toMatchObject({
      path: "/a?b=%2F",
      headers: { authorization: `Basic ${btoa("ann:pass")}`, "x-token": "token", "x-new": "2" },
    });
    expect(request.headers).not.toHaveProperty("x-old");
    const logged = (await call("deliveries_get", { id: delivery_id })).attempts[0].request;
    expect(logged.headers).toMatchObject({ "X-Token": "********", Authorization: "Basic ********" });
    expect(logged.url).not.toContain("pass");
  });

  it("take a test while disabled, never retry it, and take at most 60 a minute", async () => {
    const clock = fakeClock();
    const { call, subscribe, step } = await openScene({ engine, clock });
    const receiver = await subscribe(500, { active: false });
    const { id } = receiver;
    for (let round = 0; round < 60; round++) await call("webhooks_test", { id });
    await expect(call("webhooks_test", { id })).rejects.toMatchObject({
      details: { status: 429 },
      retryAfterSeconds: 60,
    });

    await call("webhooks_update", { id, active: true });
    clock.advance(60_000);
    await step();
    expect(await call("webhooks_test", { id, event_type: "order.paid", data: null })).toMatchObject({ success: false });
    expect(receiver.requests).toHaveLength(61);
    expect(JSON.parse(receiver.requests[60].text)).toMatchObject({ type: "order.paid", data: null });
    expect((await receiver.deliveries())[0]).toMatchObject({
      event_type: "webhook.test",
      status: "failed",
      last_attempt: { trigger: "test" },
    });
  });
});
