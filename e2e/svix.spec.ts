import { randomUUID } from "node:crypto";
import { Svix } from "svix";
import { expect, panelOf, test } from "./log-fixtures";

test("what Svix's SDK creates shows in the dashboard and the portal", async ({ page, server, receiver }) => {
  const svix = new Svix(server.apiKey, { serverUrl: `${server.url}/svix` });
  const uid = `customer-${randomUUID().slice(0, 8)}`;
  const { id: workspace } = await svix.application.create({ name: "Initech", uid, metadata: { plan: "pro" } });
  const endpoint = await svix.endpoint.create(uid, {
    url: receiver.url,
    uid: "orders",
    channels: ["eu"],
    metadata: { team: "blue" },
  });
  const message = await svix.message.create(uid, {
    eventType: "order.paid",
    eventId: "o-1",
    channels: ["us"],
    payload: {},
  });

  await page.goto(`/settings/workspaces?q=${uid}`);
  await expect(page.locator("tbody tr")).toContainText([uid]);
  await page.goto(`/events?workspace=${workspace}&event=${message.id}`);
  await expect(panelOf(page, "Event")).toContainText("o-1");
  await expect(panelOf(page, "Event")).toContainText("No channel in common");

  await page.goto((await svix.authentication.appPortalAccess(uid, {})).url);
  await page.getByRole("link", { name: receiver.url }).first().click();
  await page.getByRole("button", { name: "Edit" }).click();
  await expect(page.getByLabel("Channels")).toHaveValue("eu");
  await page.getByLabel("Channels").fill("eu, us");
  await page.getByRole("button", { name: "Save changes" }).click();
  await expect(page.getByRole("dialog")).toHaveCount(0);
  expect(await svix.endpoint.get(uid, "orders")).toMatchObject({
    ...endpoint,
    channels: ["eu", "us"],
    updatedAt: expect.any(Date),
  });
});
