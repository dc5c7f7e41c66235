import { describe, expect, test } from "vitest";
import { engines } from "@/testing/engines";
import { runSql } from "@/testing/rows";
import { upTo } from "@/testing/scene";
import { serveSvix, type SvixScene } from "@/testing/svix";

interface List {
  data: Record<string, unknown>[];
  iterator: string;
  prevIterator: string;
  done: boolean;
}

async function read({ send }: SvixScene, path: string, query: Record<string, string> = {}): Promise<List> {
  const { status, text } = await send("GET", `${path}${path.includes("?") ? "&" : "?"}${new URLSearchParams(query)}`);
  expect(status, text).toBe(200);
  return JSON.parse(text);
}

async function pagesOf(scene: SvixScene, path: string, limit: string): Promise<List[]> {
  const pages = [await read(scene, path, { limit })];
  while (!pages.at(-1).done && pages.length < 20)
    pages.push(await read(scene, path, { limit, iterator: pages.at(-1).iterator }));
  return pages;
}

describe.each(engines)("on %s", (engine) => {
  test("every list pages forwards and backwards", async () => {
    const scene = await serveSvix({ engine });
    const { svix, receiver, stepUntil } = scene;
    const hook = await receiver();
    for (const n of upTo(3)) await svix.application.create({ name: `App ${n}` });
    for (const n of upTo(5)) await svix.endpoint.create("acme", { url: hook.url, uid: `e${n}` });
    for (const n of upTo(5))
      await svix.message.create("acme", { eventType: `T${n}`, eventId: `m${n}`, channels: ["c"], payload: { n } });
    await stepUntil(() => hook.requests.length === 25);

    const lists = {
      "/app": ["name", "Default,Acme,App 0,App 1,App 2"],
      "/app?order=descending": ["name", "App 2,App 1,App 0,Acme,Default"],
      "/app/acme/endpoint": ["uid", "e4,e3,e2,e1,e0"],
      "/app/acme/endpoint?order=ascending": ["uid", "e0,e1,e2,e3,e4"],
      "/event-type": ["name", "T0,T1,T2,T3,T4"],
      "/app/acme/msg": ["eventId", "m4,m3,m2,m1,m0"],
      "/app/acme/msg?channel=c": ["eventId", "m4,m3,m2,m1,m0"],
      "/app/acme/msg?event_types=T0,T1,T2&event_types=T3,T4": ["eventId", "m4,m3,m2,m1,m0"],
      "/app/acme/endpoint/e1/msg": ["eventId", "m4,m3,m2,m1,m0"],
      "/app/acme/msg/m1/endpoint": [],
      "/app/acme/attempt/endpoint/e1": [],
      "/app/acme/attempt/msg/m1": [],
    };
    for (const [path, [field, order]] of Object.entries(lists)) {
      const { data: all } = await read(scene, path);
      expect(all, path).toHaveLength(5);
      if (field) expect(all.map((item) => item[field]).join(), path).toBe(order);
      const pages = await pagesOf(scene, path, "2");
      expect(
        pages.map(({ data }) => data),
        path,
      ).toEqual([all.slice(0, 2), all.slice(2, 4), all.slice(4)]);
      const back = await read(scene, path, { limit: "2", iterator: pages[2].prevIterator });
      expect(back, path).toEqual(pages[1]);
      expect(await read(scene, path, { limit: "2", iterator: back.prevIterator }), path).toEqual({
        ...pages[0],
        done: true,
      });
    }
  });

  test("filters narrow messages and attempts", async () => {
    const scene = await serveSvix({ engine });
    const { svix, receiver, stepUntil } = scene;
    const hook = await receiver(({ text }, response) => response.writeHead(JSON.parse(text).status).end());
    await svix.endpoint.create("acme", { url: hook.url, uid: "e" });
    const sent = [];
    for (const [eventType, channel, status] of [
      ["a", "x", 200],
      ["b", "y", 204],
      ["b", "x", 404],
    ] as const) {
      sent.push(await svix.message.create("acme", { eventType, channels: [channel], payload: { status } }));
      await stepUntil(() => hook.requests.length === sent.length);
    }
    const which = async (path: string) =>
      (await read(scene, `/app/acme/${path}`)).data.map((item) =>
        sent.findIndex(({ id }) => id === (item.msgId ?? item.id)),
      );
    for (const list of ["msg", "endpoint/e/msg", "attempt/endpoint/e"]) {
      expect(await which(`${list}?channel=x`), list).toEqual([2, 0]);
      expect(await which(`${list}?event_types=b`), list).toEqual([2, 1]);
      expect(await which(`${list}?event_types=b&channel=x`), list).toEqual([2]);
      expect(await which(`${list}?before=${sent[1].timestamp.toISOString()}`), list).toEqual([0]);
    }
    expect(await which(`msg?limit=1&after=${sent[0].timestamp.toISOString()}`)).toEqual([1]);
    expect(await which("attempt/endpoint/e?status=0")).toEqual([1, 0]);
    expect(await which("attempt/endpoint/e?status=3")).toEqual([]);
    expect(await which("attempt/endpoint/e?status_code_class=400")).toEqual([2]);
    expect(await which("endpoint/e/msg?status=3")).toEqual([2]);
    expect(await which("endpoint/e/msg?status=1")).toEqual([]);
  });

  test("a filter that finds little ends a request early, and the next goes on from there", async () => {
    const scene = await serveSvix({ engine });
    const { svix, call, env, receiver, stepUntil } = scene;
    const hook = await receiver();
    await svix.endpoint.create("acme", { url: hook.url, uid: "quiet", channels: ["rare"] });
    const { id } = await svix.message.create("acme", { eventType: "a", channels: ["rare"], payload: {} });
    await stepUntil(() => hook.requests.length === 1);
    const events = upTo(1_000).map((data) => ({ workspace: "acme", type: "a", data, channels: ["common"] }));
    for (let batches = 0; batches < 10; batches++) await call("events_publish_batch", { events });
    const pages = await pagesOf(scene, "/app/acme/msg?channel=rare", "5");
    expect(pages.map(({ data }) => data.map((message) => message.id))).toEqual([[], [id]]);

    // Attempts of other endpoints, more than one read goes through.
    await runSql(
      env,
      `insert into attempts (delivery_id, number, triggered_by, started_at, duration_ms, format_version,
         response_truncated, request_url, request_headers, workspace_id, logged_at)
       select 'dlv_' || substr(e.id, 5) || '00000000', n, 'automatic', 0, 0, '', false, '', '{}', e.workspace_id, ${Date.now() + 1}
       from events e, (select 1 as n union select 2) as numbers`,
    );
    expect((await read(scene, "/app/acme/attempt/endpoint/quiet")).data).toMatchObject([{ msgId: id }]);
  });
});

test("a page of large payloads is whole", async () => {
  const scene = await serveSvix();
  await scene.svix.endpoint.create("acme", { url: (await scene.receiver()).url, uid: "e" });
  for (const n of upTo(4))
    await scene.svix.message.create("acme", { eventType: "a", payload: { n, text: "x".repeat(700_000) } });
  for (const path of ["/app/acme/msg", "/app/acme/endpoint/e/msg"]) {
    const { data } = await read(scene, path);
    expect(data.map(({ payload }) => [payload.n, payload.text.length])).toEqual([3, 2, 1, 0].map((n) => [n, 700_000]));
  }
});

test("applications can be deleted while their list is paged through", async () => {
  const scene = await serveSvix();
  await scene.svix.application.create({ name: "Last" });
  const { iterator } = await read(scene, "/app", { limit: "2" });
  await scene.svix.application.delete("acme");
  await runSql(scene.env, "delete from workspaces where deleted_at is not null");
  expect((await read(scene, "/app", { iterator })).data).toMatchObject([{ name: "Last" }]);
});

test("an iterator from elsewhere is refused, and does not start the list again", async () => {
  const scene = await serveSvix();
  await scene.svix.endpoint.create("acme", { url: (await scene.receiver()).url, uid: "e" });
  for (const list of ["msg", "endpoint", "endpoint/e/msg", "attempt/endpoint/e"]) {
    for (const iterator of ["zz", "-zz", "msg_1srOrx2ZWZBpBUvZwXKQmoEYga2"]) {
      const { status } = await scene.send("GET", `/app/acme/${list}?iterator=${iterator}`);
      expect([list, iterator, status]).toEqual([list, iterator, 422]);
    }
  }
});
