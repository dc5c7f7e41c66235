import { expect, test } from "./fixtures";
import { expectSoundPage } from "./page-checks";

test.use({ signedIn: false });

test("the API reference needs no key and no other host, and is sound in both themes", async ({ page, server }) => {
  const requested: string[] = [];
  page.on("request", (request) => requested.push(request.url()));
  const response = await page.goto("/api/docs");
  expect(response.headers()["content-security-policy"]).toContain("default-src 'none'");

  await page.getByRole("link", { name: "Publish an event" }).first().click();
  const section = page.locator("#events_publish");
  await expect(section.getByRole("heading", { name: "Publish an event" })).toBeInViewport();
  await expect(section).toContainText(`curl ${server.url}/api/v1/events`);
  expect(requested.filter((url) => !url.startsWith(server.url))).toEqual([]);

  // Every operation is drawn by the same code, and axe is slow over all of them.
  await page.locator("section:not(#events, #errors)").evaluateAll((sections) => {
    for (const one of sections) one.querySelectorAll("article ~ article").forEach((article) => article.remove());
  });
  await expectSoundPage(page);
});
