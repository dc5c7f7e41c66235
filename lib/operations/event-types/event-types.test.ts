import { describe, expect, it, onTestFinished } from "vitest";
import { rawJson } from "@/lib/json";
import { engines } from "@/testing/engines";
import { openHookline } from "@/testing/hookline";
import { startReceiver } from "@/testing/receiver";

const refusal = (status: number, words: string) => ({ details: { status, detail: expect.stringContaining(words) } });
const NEEDS_ID = { required: ["id"] };

describe.each(engines)("on %s", (engine) => {
  it("changes the fields given, under any spelling of the name, and keeps every digit", async () => {
    const { call } = await openHookline({ engine });
    const sample = rawJson(String.raw`{"id":9007199254740993,"2":"\u0000"}`);
    await call("event_types_put", { name: "Order.Paid", group: "Orders", sample, schema: NEEDS_ID });
    await call("event_types_put", { name: "order.paid", description: " Paid. ", schema: null });
    expect(await call("event_types_get", { name: "ORDER.PAID" })).toEqual({
      name: "Order.Paid",
      group: "Orders",
      description: "Paid.",
      sample,
      schema: rawJson("null"),
      archived: false,
      deprecated: false,
      built_in: false,
    });
    await expect(call("event_types_put", { name: "order.paid", schema: { required: ["x"] } })).rejects.toMatchObject(
      refusal(422, "sample.x: Is required."),
    );
    await expect(call("event_types_put", { name: "a", sample: "x".repeat(300_000) })).rejects.toMatchObject(
      refusal(413, "256 KiB"),
    );
    await expect(call("event_types_put", { name: "Webhook.Failed" })).rejects.toMatchObject(refusal(409, "built in"));
    await call("event_types_delete", { name: "order.PAID" });
    await expect(call("event_types_delete", { name: "order.paid" })).rejects.toMatchObject(refusal(404, "order.paid"));
  });

  it("lists published and built-in types by name, page by page", async () => {
    const { call } = await openHookline({ engine });
    await call("events_publish_batch", {
      events: ["zebra", "a_b", "a.c", "webhook.e", "A-d"].map((type) => ({ type, data: { private: 1 } })),
    });
    const listed: string[] = [];
    for (let cursor: string | null | undefined; cursor !== null;) {
      const page = await call("event_types_list", { limit: 2, cursor });
      listed.push(...page.data.map(({ name, sample }) => (sample.text === "null" ? name : `${name}+sample`)));
      cursor = page.next_cursor;
    }
    expect(listed.join(" ")).toBe(
      "A-d a.c a_b webhook.delivered+sample webhook.disabled+sample webhook.down+sample webhook.e webhook.failed+sample webhook.recovered+sample zebra",
    );
  });

  it("refuses events that miss the schema, stores none of their batch, and still answers a repeat", async () => {
    const { call } = await openHookline({ engine });
    const early = { type: "order.paid", data: {}, idempotency_key: "early" };
    const first = await call("events_publish", early);
    await call("event_types_put", { name: "order.paid", schema: NEEDS_ID });
    await expect(call("events_publish", { type: "Order.Paid", data: {} })).rejects.toMatchObject(
      refusal(422, "data.id: Is required."),
    );
    const events = [early, { type: "other", data: {} }, { type: "order.paid", data: {}, idempotency_key: "late" }];
    await expect(call("events_publish_batch", { events })).rejects.toMatchObject({
      details: { errors: [{ path: "events.2.data.id" }] },
    });
    expect(await call("events_publish", early)).toEqual(first);
    expect((await call("events_list", {})).data).toHaveLength(1);
    await call("events_publish", { type: "order.paid", data: { id: 1 } });
    await call("event_types_delete", { name: "order.paid" });
    await call("events_publish", { type: "order.paid", data: {} });
    expect((await call("events_list", {})).data).toHaveLength(3);
  });

  it("imports a preset without undoing edits, unless told to", async () => {
    const { call } = await openHookline({ engine });
    await call("event_types_put", { name: "backup.failed", description: "Mine", schema: NEEDS_ID });
    expect(await call("event_types_import", { format: "piora" })).toEqual({ created: 15, updated: 1, unchanged: 0 });
    expect(await call("event_types_get", { name: "backup.failed" })).toMatchObject({
      group: "Backups",
      description: "Mine",
    });
    expect(await call("event_types_import", { format: "piora" })).toEqual({ created: 0, updated: 0, unchanged: 16 });
    await call("event_types_put", { name: "backup.failed", schema: null });
    await call("event_types_import", { format: "piora", overwrite: true });
    expect((await call("event_types_get", { name: "backup.failed" })).description).not.toBe("Mine");
    await expect(call("event_types_import", { format: "standard" })).rejects.toMatchObject(
      refusal(422, "no event types"),
    );
    await expect(call("event_types_import", {})).rejects.toMatchObject(refusal(422, "either"));
  });

  it("imports a list whole or not at all, and takes its own answer", async () => {
    const { call } = await openHookline({ engine });
    const bring = (...list: { name: string; schema?: object }[]) => call("event_types_import", { event_types: list });
    await expect(bring({ name: "a" }, { name: "b", schema: { type: 1 } })).rejects.toMatchObject(
      refusal(422, "event_types.1.schema.type"),
    );
    await expect(bring({ name: "a" }, { name: "A" })).rejects.toMatchObject(refusal(422, "twice"));
    expect(await bring()).toEqual({ created: 0, updated: 0, unchanged: 0 });
    expect(await bring({ name: "a", schema: NEEDS_ID })).toMatchObject({ created: 1 });
    expect(await bring(...(await call("event_types_list", {})).data)).toEqual({ created: 0, updated: 0, unchanged: 6 });
  });

  it("tests with the catalogue's sample, else the format's, and has true samples of the built-in types", async () => {
    const { call, step } = await openHookline({ engine });
    const receiver = await startReceiver();
    onTestFinished(receiver.close);
    const own = [{ name: "a", sample: rawJson("[9007199254740993]") }];
    await call("formats_create", {
      name: "bare",
      envelope: "{{data}}",
      signature: { header: "X-Sig" },
      event_types: own,
    });
    const { id } = await call("webhooks_create", {
      url: receiver.url,
      format: "bare",
      events: ["a", "webhook.delivered"],
    });
    await call("webhooks_test", { id, event_type: "a" });
    await call("event_types_put", { name: "a", sample: rawJson("[1.0]") });
    await call("webhooks_test", { id, event_type: "A" });
    expect(receiver.requests.map(({ text }) => text)).toEqual(["[9007199254740993]", "[1.0]"]);

    await call("webhooks_test", { id, event_type: "webhook.delivered" });
    await call("events_publish", { type: "a", data: {} });
    await step();
    await step();
    const [sample, , real] = receiver.requests.slice(2).map(({ text }) => Object.keys(JSON.parse(text)));
    expect(sample).toContain("delivery_id");
    expect(real).toEqual(sample);
  });
});

it("does not refuse an event by a schema that another process has just removed", async () => {
  const first = await openHookline({ engine: "postgres" });
  await first.call("event_types_put", { name: "a", schema: NEEDS_ID });
  await expect(first.call("events_publish", { type: "a", data: {} })).rejects.toThrow("Is required");
  // A change whose notification has not arrived yet.
  await first.runtime.services.database.transaction(async (stores) => {
    await stores.installation.advanceRevision();
    await stores.eventTypes.delete("a");
  });
  expect(await first.call("events_publish", { type: "a", data: {} })).toMatchObject({ type: "a" });
});
