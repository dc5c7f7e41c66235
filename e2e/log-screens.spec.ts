import { expect, panelOf, rowsOf, test } from "./log-fixtures";
import { expectSoundPage } from "./page-checks";

test("open items, the time filter and a selection pass axe and fit a phone", async ({ page, space, receiver }) => {
  receiver.respondWith((_, response) => response.writeHead(500).end("x".repeat(500)));
  await space.addWebhook({ url: `${receiver.url}/${"long".repeat(50)}`, description: "word ".repeat(40) });
  await space.addWebhook({ events: ["other.type"] });
  const fields = { idempotency_key: "k".repeat(200), metadata: { note: "n".repeat(200) } };
  const event = await space.publish(`order.${"long".repeat(30)}`, fields);
  await space.settle();

  await space.visit("/events", { event });
  await panelOf(page, "Event").getByText("Not sent to 1 webhook").click();
  await expectSoundPage(page);

  await space.visit("/deliveries", { event_id: event, since: "2020-01-01", until: "2999-07-01" });
  await rowsOf(page).getByRole("checkbox").click();
  await page.getByRole("button", { name: /^Time:/ }).click();
  await expectSoundPage(page);
  await page.keyboard.press("Escape");

  await rowsOf(page).getByRole("link").click();
  await page.getByRole("tab", { name: "Request" }).click();
  await expectSoundPage(page);
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 390, height: 800 } });

  test("a delivery opens over the list, can be stepped from, and Back closes it", async ({ page, space }) => {
    await space.addWebhook();
    await space.publishMany(2);
    await space.visit("/deliveries");
    await page.getByRole("link", { name: "item.n2" }).click();
    const sheet = page.getByRole("dialog", { name: "Delivery" });
    await sheet.getByRole("button", { name: "Older" }).click();
    await expect(sheet.getByRole("heading", { name: "item.n1" })).toBeVisible();
    await page.keyboard.press("ArrowUp");
    await expect(sheet.getByRole("heading", { name: "item.n2" })).toBeVisible();
    await expectSoundPage(page);
    await page.goBack();
    await expect(sheet).toBeHidden();
    await expect(rowsOf(page)).toHaveCount(2);
  });
});
