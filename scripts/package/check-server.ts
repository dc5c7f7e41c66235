import assert from "node:assert/strict";
import { lstatSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { chromium } from "@playwright/test";
import { Webhook } from "standardwebhooks";
import { ownerEnv, signIn } from "@/e2e/fixtures";
import { startReceiver } from "@/testing/receiver";
import { startServer, type TestServer } from "@/testing/server";
import { temporaryFolder } from "@/testing/temporary-folder";
import { findChromium } from "../support/chromium.js";
import type { Installation } from "./ways";

const DESCRIPTION = "Installed from a package";

export async function checkServer({ folder, bin }: Installation): Promise<void> {
  const surroundings = temporaryFolder("surroundings");
  const before = new Set([folder, surroundings].flatMap(listing));

  const env = { ...ownerEnv, HOME: surroundings, TMPDIR: surroundings };
  const server = await startServer({ bin, cwd: surroundings, env });
  await checkDelivery(server);
  await checkDashboard(server);
  assert.equal(await server.stop(), 0, server.output());

  const written = [folder, surroundings].flatMap(listing).filter((entry) => !before.has(entry));
  assert.deepEqual(written, [], `It wrote outside its data folder:\n${written.join("\n")}`);
}

/** With each folder's own time, which shows a file that came and went. */
function listing(folder: string): string[] {
  const names = [".", ...readdirSync(folder, { recursive: true, encoding: "utf8" })];
  return names.map((name) => join(folder, name)).map((path) => `${path} at ${lstatSync(path).mtimeMs}`);
}

async function checkDelivery(server: TestServer): Promise<void> {
  const receiver = await startReceiver();
  const webhook = await server.api("POST", "/webhooks", { url: receiver.url, description: DESCRIPTION });
  assert.equal(webhook.status, 201, webhook.text);
  const event = await server.api("POST", "/events", { type: "order.paid", data: { total: 42 } });
  assert.equal(event.status, 202, event.text);

  const [request] = await receiver.waitFor(1);
  assert(request);
  new Webhook(webhook.body.secret).verify(request.text, request.headers);
  assert.deepEqual(JSON.parse(request.text).data, { total: 42 });
  await receiver.close();
}

async function checkDashboard(server: TestServer): Promise<void> {
  const browser = await chromium.launch({ executablePath: await findChromium() });
  try {
    const page = await browser.newPage();
    const failures: string[] = [];
    page.on("response", (response) => response.status() >= 400 && failures.push(response.url()));
    page.on("pageerror", (error) => failures.push(error.message));

    await signIn(page, server);
    await page.goto(`${server.url}/settings/webhooks`);
    await page.getByText(DESCRIPTION).first().waitFor();
    // Only a style sheet that has arrived and applies makes the browser load a font.
    await page.waitForFunction(() => [...document.fonts].some((font) => font.status === "loaded"));
    assert.deepEqual(failures, [], `The dashboard had failures:\n${failures.join("\n")}`);
  } finally {
    await browser.close();
  }
}
