import { afterAll, beforeAll, expect, it } from "vitest";
import { startServer, type TestServer } from "@/testing/server";
import { openWorkspace } from "./cli-workspace";

let server: TestServer;
beforeAll(async () => void (server = await startServer()));
afterAll(() => server.kill());

it("erases by metadata only with --yes, and counts without it", async () => {
  const { cli, json, workspace } = await openWorkspace(server);
  const events = ["42", "42", "7"].map((user) => ({ workspace, type: "a", data: 1, metadata: { user } }));
  await server.api("POST", "/events/batch", { events });
  const erase = ["events", "erase", "--metadata", "user=42"];

  expect(await cli(...erase)).toMatchObject({ code: 2, stderr: expect.stringMatching(/2 events .* --yes/) });
  expect(await cli(...erase, "--metadata", "user=7", "--yes")).toMatchObject({ code: 2 });
  expect((await cli(...erase, "--dry-run")).stdout).toBe(`Would erase 2 events in the workspace ${workspace}.\n`);
  expect(await json(...erase, "--yes")).toEqual({ erased: 2, workspace });
  expect(await json("events", "erase", "--metadata", "user=7", "--dry-run")).toMatchObject({ erased: 1 });
});

it("erases one event, after which its delivery says so", async () => {
  const { cli, json, publish, failed } = await openWorkspace(server, 500, { retry_schedule: [] });
  await publish();
  const { id, event_id } = await failed();

  expect(await json("events", "erase", event_id, "--dry-run")).toMatchObject({ erased: 1 });
  expect(await json("events", "erase", event_id)).toMatchObject({ erased: 1 });
  expect(await json("events", "erase", event_id)).toMatchObject({ erased: 0 });
  expect((await cli("deliveries", "get", id)).stdout).toContain("Data erased");
  expect(await cli("deliveries", "redeliver", id)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("erased"),
  });
});
