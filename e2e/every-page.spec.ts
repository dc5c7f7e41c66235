import { readdirSync } from "node:fs";
import type { Page } from "@playwright/test";
import { fillInstallation } from "./busy-installation";
import { expect, test } from "./fixtures";
import { expectSoundPage } from "./page-checks";
import { button, chooseAction, succeed, succeedAsOwner } from "./webhook-screens";

/** Read from app/, so that a new page is checked without being listed here. */
const ROUTES = readdirSync("app", { recursive: true, encoding: "utf8" })
  .map((file) => `/${file.replaceAll("\\", "/")}`)
  .filter((file) => file.endsWith("/page.tsx"))
  .map((file) => file.replace(/\/\(.+?\)|\/page\.tsx$/g, "") || "/");

const portalRoutes = ROUTES.filter((route) => route.startsWith("/portal") && !route.includes("[..."));
const dashboardRoutes = ROUTES.filter((route) => !/^\/(portal|login|setup|invite|settings$)/.test(route));
const isFixed = (route: string) => !route.includes("[");

async function visit(page: Page, address: string): Promise<void> {
  await page.goto(address);
  await expectSoundPage(page);
}

test.use({ ownServer: {} });
test.slow();

test("every page of an empty installation is sound", async ({ page, server, expectedConsoleErrors }) => {
  expectedConsoleErrors.push(/status of 404.*no-such-page/);
  expect(dashboardRoutes).toContain("/settings/webhooks");
  for (const route of [...dashboardRoutes.filter(isFixed), "/api/docs", "/no-such-page"]) await visit(page, route);

  const invitation = await succeedAsOwner(page, server, "POST", "/users", { email: "new@example.com", role: "viewer" });
  const portal = await succeed(server, "POST", "/workspaces/default/portal-links", {});
  await page.context().clearCookies();
  for (const address of ["/login", invitation.url]) await visit(page, address);
  await page.goto(portal.url);
  await expect(page.getByText("No webhooks yet")).toBeVisible();
  for (const route of portalRoutes.filter(isFixed)) await visit(page, route);
});

test("every page of a busy installation is sound", async ({ page, server, receiver }) => {
  const { gone } = await fillInstallation(page, server, receiver);
  const addressOf = (route: string) => route.replace("[id]", gone.id).replace("[name]", "acme");
  for (const route of dashboardRoutes) await visit(page, addressOf(route));

  await page.goto((await succeed(server, "POST", "/workspaces/default/portal-links", {})).url);
  await expect(page.getByRole("table", { name: "Webhooks" })).toBeVisible();
  for (const route of portalRoutes) await visit(page, addressOf(route));
});

test("a webhook's tabs and dialogs are sound", async ({ page, server, receiver }) => {
  const { gone, inbox } = await fillInstallation(page, server, receiver);
  await page.goto(`/settings/webhooks/${inbox.id}?tab=inbox`);
  await page.getByText("Signature verified").first().click();
  await expectSoundPage(page);
  for (const tab of ["charts", "configuration"]) await visit(page, `/settings/webhooks/${gone.id}?tab=${tab}`);

  const checkAndClose = async () => {
    await expectSoundPage(page);
    await page.keyboard.press("Escape");
  };
  await button(page, "Edit").click();
  await checkAndClose();
  await button(page, "Send test").click();
  await button(page, "Send").click();
  await expect(page.getByText(/^Failed: 410/)).toBeVisible();
  await checkAndClose();
  await button(page, "More actions").click();
  await checkAndClose();
  for (const action of ["Recover events", "Delete"]) {
    await chooseAction(page, action);
    await checkAndClose();
  }
  await button(page, "Search").click();
  await checkAndClose();
  await chooseAction(page, "Rotate secret");
  await button(page.getByRole("dialog"), "Rotate secret").click();
  await expect(page.getByRole("group", { name: "Signing secret" })).toBeVisible();
  await checkAndClose();
});
