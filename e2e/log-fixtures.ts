import { randomUUID } from "node:crypto";
import type { Locator, Page } from "@playwright/test";
import { waitUntil } from "@/testing/wait";
import { test as base, expect } from "./fixtures";

/** A workspace of the test's own, so that its logs hold nothing but what the test put there. */
interface Space {
  id: string;
  /** It points at the test's receiver and does not retry, unless `fields` say otherwise. */
  addWebhook(fields?: object): Promise<string>;
  /** `data` is JSON text. */
  publish(type: string, fields?: object, data?: string): Promise<string>;
  /** Publishes `item.n1`, `item.n2` and so on. */
  publishMany(count: number): Promise<void>;
  /** Waits until every delivery has ended. */
  settle(): Promise<void>;
  visit(path: string, query?: Record<string, string>): Promise<void>;
}

export const test = base.extend<{ space: Space }>({
  space: async ({ server, receiver, page }, provide) => {
    async function post(path: string, body: unknown): Promise<string> {
      const answer = await server.api("POST", path, body);
      expect(answer.status, answer.text).toBeLessThan(300);
      return answer.body.id;
    }
    const workspace = await post("/workspaces", { id: `logs-${randomUUID().slice(0, 8)}` });
    await provide({
      id: workspace,
      addWebhook: (fields) =>
        post("/webhooks", { workspace, url: `${receiver.url}/hook`, retry_schedule: [], ...fields }),
      publish: (type, fields, data = "{}") =>
        post("/events", `{"data":${data},${JSON.stringify({ workspace, type, ...fields }).slice(1)}`),
      async publishMany(count) {
        const events = Array.from({ length: count }, (_, index) => ({
          workspace,
          type: `item.n${index + 1}`,
          data: {},
        }));
        await post("/events/batch", { events });
      },
      async settle() {
        const pending = `/deliveries?workspace=${workspace}&status=pending&limit=1`;
        const isSettled = async (): Promise<boolean> => (await server.api("GET", pending)).body.data.length === 0;
        await waitUntil(isSettled, { description: "every delivery to end" });
      },
      async visit(path, query) {
        await page.goto(`${path}?${new URLSearchParams({ workspace, ...query }).toString()}`);
      },
    });
  },
});

export { expect };

export function rowsOf(page: Page): Locator {
  return page.locator("tbody tr");
}

export function panelOf(page: Page, name: "Delivery" | "Event"): Locator {
  return page.getByRole("region", { name, exact: true });
}

export function paramOf(page: Page, name: string): string | null {
  return new URL(page.url()).searchParams.get(name);
}

export function clipboardOf(page: Page): Promise<string> {
  return page.evaluate(() => navigator.clipboard.readText());
}
