import { runCli } from "@/testing/cli";
import { createProduct } from "@/testing/outbox";
import { expect, test } from "./fixtures";
import { expectSoundPage } from "./page-checks";

test.use({ ownServer: {} });

test("the dashboard gives the SQL for a missing table, and then shows refused rows as text", async ({
  page,
  server,
}) => {
  const product = await createProduct({ withTable: false });
  await server.restart({ HOOKLINE_OUTBOX_URL: product.url.replace("postgres@", "postgres:s3cret@") });
  await page.goto("/events");
  await page.getByRole("alert").filter({ hasText: "The outbox is not being published" }).getByRole("link").click();
  const card = page.getByRole("region", { name: "Outbox" });
  await expect(card).toContainText("has no table hookline_outbox");
  await expectSoundPage(page);

  await product.run(await card.getByRole("group", { name: "SQL that fixes it" }).innerText());
  await product.run(`insert into hookline_outbox (type, data, workspace) values
    ('order.paid', '"private"', '<b>acme</b>'), ('order.paid', '2', null)`);
  await expect(card.getByRole("heading")).toHaveText("1 row of the outbox was refused", { timeout: 20_000 });
  await expect(card.getByRole("listitem")).toHaveText([/Row 1.*There is no workspace "<b>acme<\/b>"/]);
  await expect(card).toContainText("0 rows waiting");
  await expectSoundPage(page);

  await page.goto("/events");
  await page.getByRole("button", { name: "Erase by metadata" }).click();
  await expect(page.getByRole("alertdialog")).toContainText("which erasure does not reach");
  expect((await runCli(server, ["events", "erase", "--metadata", "user=1"])).stderr).toContain("hookline_outbox");

  expect(server.output()).toContain("create table if not exists hookline_outbox");
  expect(server.output()).not.toMatch(/s3cret|private/);
});
