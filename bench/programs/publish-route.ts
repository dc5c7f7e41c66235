import { randomUUID } from "node:crypto";
import { createServer } from "node:http";
import { envelope } from "./signed-post";

interface Published {
  type: string;
  data: unknown;
  workspace?: string;
  idempotency_key?: string;
}

export interface Delivery {
  path: string;
  id: string;
  body: string;
}

export interface Job {
  delivery: Delivery;
  /** It keeps out a repeat only while the job is waiting, which is less than an idempotency key does. */
  key: string | undefined;
}

export interface JobQueue {
  /** Resolves once the jobs are on the disk. */
  add(jobs: Job[]): Promise<unknown>;
  /** What a request for each of these paths does. */
  controls?: Record<string, () => Promise<unknown>>;
}

/**
 * What a team writes in front of a job queue instead of using Hookline. It checks no key and no address.
 * `webhooks` has each customer's number of webhooks, with commas between them.
 */
export function servePublishRoute(port: number, webhooks: string, queue: JobQueue): void {
  // It holds these in memory, where a real one would look them up.
  const paths = webhooks.split(",").map((count) => Array.from({ length: Number(count) }, (_, index) => `/${index}`));

  async function publish(events: Published[]): Promise<string[]> {
    const ids: string[] = [];
    const jobs = events.flatMap(({ type, data, workspace = "w0", idempotency_key: key }) => {
      const id = randomUUID();
      const body = envelope(id, type, JSON.stringify(data));
      ids.push(id);
      const ofCustomer = paths[Number(workspace.slice(1))] ?? [];
      return ofCustomer.map((path) => ({ delivery: { path, id, body }, key: key && key + path }));
    });
    await queue.add(jobs);
    return ids;
  }

  function respond(url: string | undefined, body: string): Promise<unknown> {
    const control = queue.controls?.[url ?? ""];
    if (control) return control();
    const parsed = JSON.parse(body) as Published & { events: Published[] };
    return publish(url?.endsWith("/batch") ? parsed.events : [parsed]);
  }

  createServer((request, response) => {
    const chunks: Buffer[] = [];
    request.on("data", (chunk: Buffer) => chunks.push(chunk));
    request.on("end", () => {
      void respond(request.url, Buffer.concat(chunks).toString()).then((ids) => {
        response.statusCode = 202;
        response.setHeader("content-type", "application/json").end(JSON.stringify({ ids }));
      });
    });
  }).listen(port, "127.0.0.1", () => console.log("ready"));
}
