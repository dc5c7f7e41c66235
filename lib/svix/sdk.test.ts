import { randomBytes } from "node:crypto";
import { describe, expect, test } from "vitest";
import { engines } from "@/testing/engines";
import { serveSvix } from "@/testing/svix";

const newSecret = () => `whsec_${randomBytes(24).toString("base64")}`;

/** The two majors differ in the names of a few methods and fields. */
const MAJORS = [
  { major: 1, types: "filterTypes", rate: "rateLimit", put: "update", putHeaders: "updateHeaders" },
  { major: 2, types: "eventTypes", rate: "throttleRate", put: "upsert", putHeaders: "setHeaders" },
];

describe.for(MAJORS.flatMap((sdk) => engines.map((engine) => ({ ...sdk, engine }))))(
  "the JavaScript SDK $major on $engine",
  ({ major, types, rate, put, putHeaders, engine }) => {
    async function open(skip: (condition: boolean, reason: string) => void) {
      skip(major === 2 && parseInt(process.versions.node) < 22, "Version 2 of the SDK needs Node.js 22.");
      const sdk = await (major === 1 ? import("svix") : import("svix2"));
      const scene = await serveSvix({ engine });
      const client = (token: string) => new sdk.Svix(token, { serverUrl: scene.serverUrl });
      return { ...scene, sdk, client, svix: client(scene.apiKey) };
    }

    test("manages applications, event types and endpoints", async ({ skip }) => {
      const { svix, call, client, receiver, runtime } = await open(skip);
      runtime.startDelivery();
      await svix.health.get();

      const app = await svix.application.create({ name: "Globex", uid: "globex", metadata: { plan: "pro" } });
      expect(app).toMatchObject({ id: expect.stringMatching(/^app_/), uid: "globex", metadata: { plan: "pro" } });
      await expect(svix.application.create({ name: "Again", uid: "globex" })).rejects.toMatchObject({
        code: 409,
        body: { code: "conflict" },
      });
      expect(await svix.application.getOrCreate({ name: "Again", uid: "globex" })).toEqual(app);
      expect(await svix.application.patch("globex", { name: "G" })).toMatchObject({
        name: "G",
        metadata: app.metadata,
      });
      expect(await svix.application[put](app.id, { name: "G", uid: "g" })).toMatchObject({ id: app.id, metadata: {} });
      await expect(svix.application.get("globex")).rejects.toMatchObject({ code: 404, body: { code: "not_found" } });
      expect(await call("workspaces_get", { id: "g" })).toMatchObject({ id: app.id, format: "svix" });
      expect((await svix.application.list()).data.map(({ name }) => name)).toEqual(["Default", "Acme", "G"]);

      const schemas = { 1: { type: "object", required: ["id"], examples: [{ id: 7 }] } };
      const type = { name: "User.Created", description: "A sign-up", schemas, groupName: "Users" };
      expect(await svix.eventType.create(type)).toMatchObject({ ...type, archived: false, deprecated: false });
      await expect(svix.eventType.create(type)).rejects.toMatchObject({ body: { code: "event_type_exists" } });
      expect(await svix.eventType.patch(type.name, { deprecated: true })).toMatchObject({ ...type, deprecated: true });
      await svix.eventType[put]("user.left", { description: "Gone" });
      await svix.eventType.delete("user.left");
      expect((await svix.eventType.list()).data).toMatchObject([{ name: type.name, schemas: null }]);
      expect((await svix.eventType.list({ includeArchived: true, withContent: true })).data).toMatchObject([
        { schemas },
        { name: "user.left", archived: true },
      ]);
      expect(await svix.eventType.create({ name: "user.left", description: "Back" })).toMatchObject({
        archived: false,
      });
      await svix.eventType.delete("user.left", { expunge: true });
      await expect(svix.eventType.get("user.left")).rejects.toMatchObject({ code: 404 });

      const url = `${(await receiver()).url}/hook`;
      const fields = { url, uid: "main", [types]: [type.name], [rate]: 5, channels: ["eu"], metadata: { a: "b" } };
      const endpoint = await svix.endpoint.create("g", fields);
      expect(endpoint).toMatchObject({ ...fields, disabled: false, description: "" });
      expect(await svix.endpoint.get("g", "main")).toEqual(endpoint);
      await expect(svix.endpoint.create("g", fields)).rejects.toMatchObject({ code: 409 });
      await expect(svix.endpoint.get("acme", endpoint.id)).rejects.toMatchObject({ code: 404 });
      expect(await svix.endpoint.patch("g", "main", { channels: null, disabled: true })).toMatchObject({
        ...fields,
        channels: null,
        disabled: true,
      });
      const reset = { uid: null, [types]: null, [rate]: null, disabled: false, metadata: {} };
      expect(await svix.endpoint[put]("g", "main", { url })).toMatchObject({ id: endpoint.id, ...reset });

      await svix.endpoint[putHeaders]("g", endpoint.id, { headers: { A: "1", B: "2", Authorization: "Bearer t" } });
      await svix.endpoint.patchHeaders("g", endpoint.id, { headers: { C: "3" }, deleteHeaders: ["b"] });
      expect(await svix.endpoint.getHeaders("g", endpoint.id)).toEqual({
        headers: { A: "1", C: "3" },
        sensitive: ["Authorization"],
      });

      const { token, url: link } = await svix.authentication.appPortalAccess("g", { featureFlags: ["beta"] });
      expect(link).toContain(`/portal#token=${token}`);
      expect((await client(token).endpoint.list("g")).data).toMatchObject([{ id: endpoint.id }]);
      await svix.authentication.expireAll("g", {});
      await expect(client(token).endpoint.list("g")).rejects.toMatchObject({ code: 401 });

      await svix.endpoint.delete("g", endpoint.id);
      expect(await svix.endpoint.list("g")).toMatchObject({ data: [], done: true });
      await svix.application.delete("g");
      expect((await svix.application.create({ name: "New", uid: "g" })).id).not.toBe(app.id);
    });

    test("sends a message that verifies, and follows its attempts", async ({ skip }) => {
      const { svix, sdk, receiver, stepUntil } = await open(skip);
      const hook = await receiver((_request, response) => response.writeHead(500).end("Try later"));
      const endpoint = await svix.endpoint.create("acme", {
        url: hook.url,
        uid: "main",
        headers: { "X-Team": "blue" },
      });
      const { key } = await svix.endpoint.getSecret("acme", "main");
      const payload = { id: 7, name: "Zoë" };
      const message = await svix.message.create("acme", { eventType: "user.created", eventId: "e1", payload });
      expect(message).toMatchObject({ eventId: "e1", eventType: "user.created", timestamp: expect.any(Date) });
      await expect(svix.message.create("acme", { eventType: "a", eventId: "e1", payload })).rejects.toMatchObject({
        code: 409,
      });
      expect((await svix.message.get("acme", "e1", { withContent: true })).payload).toEqual(payload);
      expect((await svix.message.list("acme", { withContent: false })).data).toMatchObject([{ id: message.id }]);

      await stepUntil(() => hook.requests.length === 1);
      const [{ text, headers }] = hook.requests;
      expect(headers).toMatchObject({ "svix-id": message.id, "x-team": "blue" });
      expect(text).toBe(JSON.stringify(payload));
      new sdk.Webhook(key).verify(text, headers);

      const [attempt] = (await svix.messageAttempt.listByMsg("acme", "e1", { withContent: true })).data;
      expect(attempt).toMatchObject({
        msgId: message.id,
        endpointId: endpoint.id,
        response: "Try later",
        responseStatusCode: 500,
        status: 2,
        triggerType: 0,
      });
      expect(await svix.messageAttempt.get("acme", "e1", attempt.id)).toEqual(attempt);
      const sending = { status: 3, statusText: "sending", nextAttempt: expect.any(Date) };
      expect((await svix.messageAttempt.listAttemptedDestinations("acme", "e1")).data).toMatchObject([
        { id: endpoint.id, status: 2, nextAttempt: expect.any(Date) },
      ]);
      const attempted = await svix.messageAttempt.listAttemptedMessages("acme", "main", {
        status: 3,
        withContent: true,
      });
      expect(attempted.data).toMatchObject([{ id: message.id, payload, ...sending }]);

      const next = newSecret();
      await svix.endpoint.rotateSecret("acme", "main", { key: next });
      await svix.messageAttempt.resend("acme", "e1", "main");
      await stepUntil(() => hook.requests.length === 2);
      for (const secret of [key, next]) new sdk.Webhook(secret).verify(text, hook.requests[1].headers);

      hook.respondWith(200);
      const task = await svix.endpoint.recover("acme", "main", { since: new Date(Date.now() - 3600_000) });
      expect(task).toMatchObject({ task: "endpoint.recover" });
      await stepUntil(() => hook.requests.length === 3);
      expect((await svix.messageAttempt.listByEndpoint("acme", "main")).data).toMatchObject([
        { status: 0 },
        { status: 2, triggerType: 1 },
        { id: attempt.id },
      ]);
      expect(await svix.endpoint.getStats("acme", "main")).toMatchObject({ success: 1, fail: 2, sending: 0 });

      await svix.eventType.create({ name: "user.created", description: "", schemas: { 1: { examples: [{ id: 1 }] } } });
      const example = await svix.endpoint.sendExample("acme", "main", { eventType: "user.created" });
      expect(hook.requests[3]).toMatchObject({ text: '{"id":1}', headers: { "svix-id": example.id } });
      expect(example.payload).toEqual({ id: 1 });

      await svix.message.create("acme", sdk.messageInRaw("user.created", "<user id='7'/>", "text/xml"));
      await stepUntil(() => hook.requests.length === 5);
      expect(hook.requests[4]).toMatchObject({ text: "<user id='7'/>", headers: { "content-type": "text/xml" } });

      await svix.messageAttempt.expungeContent("acme", "e1", attempt.id);
      expect((await svix.messageAttempt.get("acme", "e1", attempt.id)).response).toBe("EXPUNGED");
      await svix.message.expungeContent("acme", "e1");
      expect((await svix.message.get("acme", "e1", { withContent: true })).payload).toEqual({ expired: true });
    });
  },
);
