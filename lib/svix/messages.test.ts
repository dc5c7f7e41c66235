import { Webhook } from "svix";
import { describe, expect, test } from "vitest";
import { engines } from "@/testing/engines";
import { allRows } from "@/testing/rows";
import { upTo } from "@/testing/scene";
import { serveSvix } from "@/testing/svix";

const MSG = "/app/acme/msg";

describe.each(engines)("on %s", (engine) => {
  test("the receiver gets the exact text of a payload, and the log shows it", async () => {
    const { svix, send, call, receiver, stepUntil } = await serveSvix({ engine });
    const hook = await receiver();
    const { id: endpointId } = await svix.endpoint.create("acme", { url: hook.url });
    const { key } = await svix.endpoint.getSecret("acme", endpointId);
    const long = `{ "text": "${"é".repeat(300_000)}" }`;
    const payloads = ['{"b":1.10,"a":12345678901234567890,"c":"\\u00e9"}', '{\n  "a": [1, 2]\n}', "{ }", long];
    const raws = [' {"a": 1} ', "a=1&b=\0", ""];
    const bodies = [
      ...payloads.map((payload) => `{"eventType": "a", "payload": ${payload}}`),
      ...raws.map((rawPayload) => ({ eventType: "a", payload: {}, transformationsParams: { rawPayload } })),
    ];
    for (const [index, text] of [...payloads, ...raws].entries()) {
      const { status, body } = await send("POST", MSG, bodies[index]);
      expect(status).toBe(202);
      await stepUntil(() => hook.requests.length > index);
      const { text: received, headers } = hook.requests[index];
      expect([received, headers["svix-id"]]).toEqual([text, body.id]);
      const timestamp = new Date(Number(headers["svix-timestamp"]) * 1000);
      expect(headers["svix-signature"]).toBe(new Webhook(key).sign(headers["svix-id"], timestamp, text));
      expect((await call("deliveries_get", { id: String(body.id) })).attempts[0].request.body).toBe(text);
      expect((await call("events_get", { id: String(body.id) })).metadata).toEqual({});
    }
  });

  test("a raw payload that is not JSON can be read and searched in Hookline's own API", async () => {
    const { send, call } = await serveSvix({ engine });
    const transformationsParams = { rawPayload: "order,1042", headers: { "content-type": "text/csv" } };
    const { body } = await send("POST", MSG, { eventType: "a", payload: {}, transformationsParams });
    expect((await call("events_get", { id: String(body.id) })).raw_body).toBe("order,1042");
    expect((await call("events_list", { workspace: "acme", q: "1042" })).data).toMatchObject([
      { match: { in: "data", before: '"order,', text: "1042", after: '"' } },
    ]);
  });

  test("erasing a message removes its raw payload", async () => {
    const { svix, send, env, receiver, stepUntil } = await serveSvix({ engine });
    const hook = await receiver();
    await svix.endpoint.create("acme", { url: hook.url });
    const raw = { eventType: "a", eventId: "e", payload: {}, transformationsParams: { rawPayload: "private text" } };
    await svix.message.create("acme", raw);
    await stepUntil(() => hook.requests.length === 1);
    expect(JSON.stringify(await allRows(env))).toContain("private text");
    expect((await send("DELETE", `${MSG}/e/content`)).status).toBe(204);
    expect(JSON.stringify(await allRows(env))).not.toContain("private text");
    expect((await send("GET", MSG)).body.data).toMatchObject([{ eventId: "e", payload: { expired: true } }]);
  });

  test("a repeated request gets the first message, and another with its eventId a 409", async () => {
    const { svix, send, call } = await serveSvix({ engine });
    const message = { eventType: "a", eventId: "one", channels: ["eu"], payload: { n: 1 } };
    const keyed = { "idempotency-key": "k".repeat(300) };
    const repeats = await Promise.all(upTo(4).map(() => send("POST", MSG, message, keyed)));
    expect(new Set(repeats.map(({ status, text }) => `${status} ${text}`))).toEqual(
      new Set([`202 ${repeats[0].text}`]),
    );
    for (const change of [{ payload: {} }, { eventId: "two" }, { channels: ["us"] }])
      expect((await send("POST", MSG, { ...message, ...change }, keyed)).body.code).toBe("idempotency_conflict");

    const racing = await Promise.all(upTo(4).map(() => send("POST", MSG, { ...message, eventId: "raced" })));
    expect(racing.map(({ status }) => status).sort()).toEqual([202, 409, 409, 409]);
    expect((await svix.message.list("acme")).data.map(({ eventId }) => eventId)).toEqual(["raced", "one"]);
    expect((await send("POST", "/app/default/msg", message)).status).toBe(202);
    const twice = upTo(2).map((data) => ({ type: "a", data, uid: "same" }));
    await expect(call("events_publish_batch", { events: twice })).rejects.toThrow("events.1.uid");
  });

  test("an endpoint with channels gets only the messages that share one, in a recovery too", async () => {
    const { svix, call, receiver } = await serveSvix({ engine });
    const { url } = await receiver();
    const publishAll = async () => {
      for (const channels of [undefined, ["eu"], ["EU"], ["us", "asia"]])
        await svix.message.create("acme", { eventType: "a", payload: {}, channels });
    };
    await publishAll();
    const all = await svix.endpoint.create("acme", { url });
    const some = await svix.endpoint.create("acme", { url, channels: ["eu", "asia"] });
    await publishAll();
    const channelsTo = async ({ id }: { id: string }) =>
      (await svix.messageAttempt.listAttemptedMessages("acme", id)).data.map(({ channels }) => channels);
    expect(await channelsTo(all)).toHaveLength(4);
    expect(await channelsTo(some)).toEqual([["us", "asia"], ["eu"]]);

    await svix.endpoint.recover("acme", some.id, { since: new Date(0) });
    expect(await channelsTo(some)).toHaveLength(2);
    expect(await call("webhooks_recover", { id: some.id, since: "2020-01-01" })).toEqual({ failed: 0, missed: 2 });
  });
});

test("a message may bring its application, and a type's schemas do not refuse it", async () => {
  const { svix, send } = await serveSvix();
  await svix.eventType.create({ name: "a", description: "", schemas: { 1: { required: ["id"] } } });
  const message = { eventType: "a", payload: {} };
  expect((await send("POST", "/app/new/msg", message)).body.code).toBe("not_found");
  expect((await send("POST", "/app/new/msg", { ...message, application: { name: "N", uid: "x" } })).status).toBe(422);
  const withApplication = { ...message, application: { name: "New", uid: "new" } };
  await Promise.all(upTo(3).map(() => svix.message.create("new", withApplication)));
  expect((await svix.message.list("new")).data).toHaveLength(3);
});

test("a message can be sent again to an endpoint that never had it, unless it is erased", async () => {
  const { svix, send, receiver, stepUntil } = await serveSvix();
  const hook = await receiver();
  const messages = await Promise.all(
    upTo(3).map((n) => svix.message.create("acme", { eventType: "a", payload: { n } })),
  );
  await svix.endpoint.create("acme", { url: hook.url, uid: "e", filterTypes: ["b"] });
  await svix.messageAttempt.resend("acme", messages[1].id, "e");
  await stepUntil(() => hook.requests.length === 1);
  expect(hook.requests[0].text).toBe('{"n":1}');
  expect((await svix.messageAttempt.listAttemptedMessages("acme", "e")).data).toHaveLength(1);
  for (const { id } of messages.slice(1)) {
    await svix.message.expungeContent("acme", id);
    expect((await send("POST", `${MSG}/${id}/endpoint/e/resend`)).body.code).toBe("missing_payload");
  }
});

test("a raw payload that is JSON is the event's data for filters and other formats", async () => {
  const { send, subscribe, stepUntil } = await serveSvix();
  const own = await subscribe(200, { workspace: "acme", format: "standard", filter: { "data.a": 1 } });
  await send("POST", MSG, { eventType: "a", payload: {}, transformationsParams: { rawPayload: '{ "a": 1 }' } });
  await stepUntil(() => own.requests.length === 1);
  expect(own.received()).toEqual([{ a: 1 }]);
});
