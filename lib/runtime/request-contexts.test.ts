import asyncHooks from "node:async_hooks";
import { once } from "node:events";
import { createServer } from "node:http";
import { expect, it, onTestFinished, vi } from "vitest";
import { waitUntil } from "@/testing/wait";
import { RequestContexts } from "./request-contexts";

it("keeps a request's context until its response ends, and switches contexts off between requests", async () => {
  const tracer = new asyncHooks.AsyncLocalStorage();
  const contexts = new RequestContexts(0);
  const storage = new asyncHooks.AsyncLocalStorage();
  const [tracerOff, storageOff] = [tracer, storage].map((one) => vi.spyOn(one, "disable"));
  let finishSlow;
  const server = createServer((request, response) =>
    storage.run(request.url, () => {
      // As with a streamed page, the handler returns before the response ends.
      const ready = request.url === "/slow" ? new Promise((resolve) => (finishSlow = resolve)) : Promise.resolve();
      void ready.then(() => response.end(storage.getStore()));
      void contexts.keepFor(response, Promise.resolve());
    }),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const get = async (path) => (await fetch(`http://127.0.0.1:${server.address().port}${path}`)).text();

  const slow = get("/slow");
  await waitUntil(() => finishSlow !== undefined);
  storageOff.mockClear();
  for (let count = 0; count < 20; count++) expect(await get("/quick")).toBe("/quick");
  expect(storageOff).not.toHaveBeenCalled();
  finishSlow();
  expect(await slow).toBe("/slow");

  await waitUntil(() => storageOff.mock.calls.length > 0);
  expect(await get("/later")).toBe("/later");
  expect(tracerOff).not.toHaveBeenCalled();
});
