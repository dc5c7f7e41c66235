import { expect, panelOf, rowsOf, test } from "./log-fixtures";

test("an event is erased from its panel, and its delivery says why it cannot be sent again", async ({
  page,
  space,
  receiver,
}) => {
  await space.addWebhook({ url: receiver.url });
  await space.visit("/events", { event: await space.publish("user.created", {}, '"Ann Lovelace"') });
  const event = panelOf(page, "Event");
  await expect(event).toContainText("Succeeded");
  await event.getByRole("button", { name: "Erase data" }).click();
  await page.getByRole("alertdialog").getByRole("button", { name: "Erase data" }).click();

  await expect(event).toContainText("This event's data was erased");
  await expect(rowsOf(page)).toContainText("Data erased");
  await expect(page.getByText("Ann Lovelace")).toHaveCount(0);
  await event.getByRole("list", { name: "Deliveries of this event" }).getByRole("link").click();
  const delivery = panelOf(page, "Delivery");
  await expect(delivery).toContainText("It cannot be sent again");
  await expect(delivery.getByRole("button", { name: "Redeliver" })).toBeDisabled();
});

test("events are erased by metadata only after a count of exactly that metadata", async ({ page, space }) => {
  for (const user of ["42", "42", "42 "]) await space.publish("user.seen", { metadata: { user } }, `"user ${user}"`);
  await space.visit("/events");
  await page.getByRole("button", { name: "Erase by metadata" }).click();
  const dialog = page.getByRole("alertdialog");
  await dialog.getByLabel("Name of field 1").fill("user");
  await dialog.getByLabel("Value of field 1").fill("42 ");
  await dialog.getByRole("button", { name: "Count events" }).click();
  await expect(dialog.getByRole("button", { name: "Erase 1 event" })).toBeEnabled();

  await dialog.getByLabel("Value of field 1").fill("42");
  await expect(dialog.getByRole("button", { name: "Erase events" })).toBeDisabled();
  await page.keyboard.press("Enter");
  await dialog.getByRole("button", { name: "Erase 2 events" }).click();
  await expect(rowsOf(page)).toContainText(["user 42 ", "Data erased", "Data erased"]);
});
