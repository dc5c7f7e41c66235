import { readFile } from "node:fs/promises";
import { clipboardOf, expect, panelOf, paramOf, rowsOf, test } from "./log-fixtures";

test.use({ permissions: ["clipboard-read", "clipboard-write"] });

test("a payload is shown without a digit changed, formatted and raw", async ({ page, space }) => {
  const data = String.raw`{"id":9007199254740993,"b":1.0,"2":"\u00e9"}`;
  await space.visit("/events", { event: await space.publish("order.paid", {}, data) });
  const payload = page.getByRole("group", { name: "Payload", exact: true });
  await expect(payload).toHaveText(String.raw`{ "id": 9007199254740993, "b": 1.0, "2": "\u00e9" }`);
  await page.getByRole("radio", { name: "Raw" }).click();
  await expect(payload).toHaveText(data);
});

test("a payload of 1 MiB is all there, and little of it is coloured at once", async ({ page, space }) => {
  const data = JSON.stringify(Array.from({ length: 45_000 }, (_, index) => ({ n: index, ok: true })));
  await space.visit("/events", { event: await space.publish("big.one", {}, data) });
  const payload = page.getByRole("group", { name: "Payload", exact: true });
  await expect(payload).toBeVisible();
  expect(await payload.evaluate((element) => element.querySelectorAll("*").length)).toBeLessThan(10_000);
  await page.getByRole("radio", { name: "Raw" }).click();
  await page.getByRole("button", { name: "Copy Payload" }).click();
  expect((await clipboardOf(page)) === data).toBe(true);
});

test("an event shows where it went, and says so when no webhook matched", async ({ page, space, receiver }) => {
  await space.addWebhook({ url: `${receiver.url}/orders`, events: ["order.*"] });
  await space.addWebhook({ url: `${receiver.url}/users`, events: ["user.*"] });
  await space.publish("invoice.sent");
  await space.visit("/events", { event: await space.publish("order.paid") });
  const event = panelOf(page, "Event");
  await expect(event.getByRole("list", { name: "Deliveries of this event" })).toHaveText(/^\S+\/ordersSucceeded/);
  await expect(event).toContainText("Not sent to 1 webhook");

  await page.keyboard.press("ArrowDown");
  await expect(event).toContainText("No webhook matched this event");
  await expect(event.getByRole("listitem").filter({ hasText: "Not subscribed to this type" })).toHaveCount(2);
});

test("markup and formulas stay text on the page and in the export", async ({ page, space }) => {
  const markup = "<img src=x onerror=console.error(1)>";
  const event = await space.publish("-1-1", { idempotency_key: "=1+1", metadata: { note: markup } }, `"${markup}"`);
  await space.visit("/events", { event });
  await expect(page.getByRole("group", { name: "Metadata" })).toContainText(`note: ${markup}`);
  await expect(page.getByRole("group", { name: "Payload", exact: true })).toHaveText(`"${markup}"`);

  const download = page.waitForEvent("download");
  await page.getByRole("button", { name: "Export CSV" }).click();
  const csv = await readFile(await (await download).path(), "utf8");
  expect(csv).toContain(`,'-1-1,published,'=1+1,0,"{""note"":""${markup}""}",\r\n`);
});

test.describe("in a browser whose zone is not the server's", () => {
  test.use({ timezoneId: "Asia/Kathmandu" });
  const OFFSET_MS = (5 * 60 + 45) * 60_000;
  const wallClock = (time: number) => new Date(time + OFFSET_MS).toISOString().slice(0, 16);

  test("times and the time filter are local, and say so", async ({ page, space, server }) => {
    const { created_at } = (await server.api("GET", `/events/${await space.publish("order.paid")}`)).body;
    const time = Date.parse(created_at);
    await space.visit("/events");
    await rowsOf(page).locator("time").hover();
    await expect(page.getByRole("tooltip")).toContainText(wallClock(time).slice(11));
    await expect(page.getByRole("tooltip")).toContainText(`${created_at.slice(11, 19)} UTC`);

    async function filterFrom(start: number) {
      await page.getByRole("button", { name: /^Time:/ }).click();
      await expect(page.getByText("In your time zone, GMT+5:45")).toBeVisible();
      await page.getByLabel("From").fill(wallClock(start));
      await page.getByRole("button", { name: "Apply" }).click();
    }
    await filterFrom(time + 60_000);
    await expect(page.getByText("No events match")).toBeVisible();
    await filterFrom(time);
    await expect(rowsOf(page)).toHaveCount(1);
    await expect.poll(() => paramOf(page, "since")).toBe(`${created_at.slice(0, 16)}:00.000Z`);
    await expect(page.getByRole("button", { name: /^Time:/ })).toContainText(`${wallClock(time).slice(11)} GMT+5:45`);
  });
});
