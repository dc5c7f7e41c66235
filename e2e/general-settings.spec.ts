import { expect, test } from "./fixtures";
import { button, succeed } from "./webhook-screens";

test.use({ ownServer: { env: { HOOKLINE_ALLOW_NETWORKS: "10.9.0.0/16" } } });

test("each group of settings saves on its own, and a shorter history asks first", async ({
  page,
  server,
  expectedConsoleErrors,
}) => {
  expectedConsoleErrors.push(/status of 422/);
  await page.goto("/settings/general");
  const [delivery, network, portal] = ["Delivery", "Network", "Customer portal"].map((name) =>
    page.getByRole("region", { name }),
  );
  const settings = () => succeed(server, "GET", "/settings");
  await expect(network).toContainText("10.9.0.0/16");
  await expect(page.getByRole("region", { name: "Installation" })).toContainText("HOOKLINE_SMTP_URL");

  await portal.getByLabel("Product name").fill("Acme");
  await network.getByLabel("Allowed private networks").fill("10.1.0.0/16\n10.2.0.0/99");
  await network.getByLabel("Source addresses").fill("203.0.113.7, 203.0.113.8");
  await button(network, "Save").click();
  await expect(network.getByLabel("Allowed private networks")).toHaveAccessibleDescription(/10\.2\.0\.0\/99/);
  await network.getByLabel("Allowed private networks").fill("10.1.0.0/16");
  await button(network, "Save").click();
  await expect.poll(settings).toMatchObject({
    allowed_networks: ["10.1.0.0/16"],
    source_addresses: ["203.0.113.7", "203.0.113.8"],
    portal_name: "",
  });

  const logo = Buffer.from('<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"/>');
  await portal.locator("input[type=file]").setInputFiles({ name: "logo.svg", mimeType: "image/svg+xml", buffer: logo });
  await portal.getByLabel("Accent colour").fill("#0a7d55");
  await portal.getByLabel("Sites that may embed the portal").fill("https://app.example.com/settings");
  await button(portal, "Save").click();
  await expect(portal.getByLabel("Sites that may embed the portal")).toHaveValue("https://app.example.com");
  expect(await settings()).toMatchObject({
    portal_name: "Acme",
    portal_color: "#0a7d55",
    portal_logo_url: `data:image/svg+xml;base64,${logo.toString("base64")}`,
  });

  await delivery.getByLabel("Default format").selectOption("stripe");
  await delivery.getByLabel("Days of history").fill("7");
  await delivery.getByLabel("Days of audit log").fill("365");
  await button(delivery, "Save").click();
  await expect(page.getByRole("alertdialog")).toContainText(/older than 7 days.*Audit entries older than 365 days/);
  expect(await settings()).toMatchObject({ retention_days: 30 });
  await button(page, "Save and delete").click();
  await expect.poll(settings).toMatchObject({ retention_days: 7, audit_retention_days: 365, default_format: "stripe" });

  await page.goto("/settings/webhooks?add=1");
  await expect(page.getByLabel("URL", { exact: true })).toHaveAccessibleDescription(/203\.0\.113\.7.*203\.0\.113\.8/);
});

test("a new installation offers customers no choice of format, until an owner ticks one", async ({
  page,
  context,
  server,
}) => {
  const customer = await context.newPage();
  await customer.goto((await succeed(server, "POST", "/workspaces/default/portal-links", {})).url);
  await button(customer, "Add webhook").click();
  await customer.getByText("Advanced").click();
  await expect(customer.getByLabel("Retry schedule")).toBeVisible();
  await expect(customer.getByLabel("Format", { exact: true })).toBeHidden();

  await page.goto("/settings/general");
  const portal = page.getByRole("region", { name: "Customer portal" });
  await portal.getByRole("checkbox", { name: "slack", exact: true }).click();
  await button(portal, "Save").click();
  await expect(page.getByText("Settings saved.")).toBeVisible();
  await customer.reload();
  await customer.getByText("Advanced").click();
  await expect(customer.getByLabel("Format", { exact: true }).locator("option")).toHaveText([
    "Default",
    "standard",
    "slack",
  ]);

  await portal.getByRole("checkbox", { name: "All formats" }).click();
  await button(portal, "Save").click();
  await expect.poll(() => succeed(server, "GET", "/settings")).toMatchObject({ portal_formats: null });
});
