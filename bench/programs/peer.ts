import { randomUUID } from "node:crypto";
import { createServer } from "node:http";
import { type BulkJobOptions, Queue, Worker } from "bullmq";
import { envelope, signedPostTo } from "./signed-post";

// The peer: what a team writes instead of using Hookline. It checks no key and no address, and keeps no log.
const [port, redisPort, receiver = "", webhooks = "", concurrency] = process.argv.slice(2);

interface Published {
  type: string;
  data: unknown;
  workspace?: string;
  idempotency_key?: string;
}

interface Delivery {
  path: string;
  id: string;
  body: string;
}

const connection = { host: "127.0.0.1", port: Number(redisPort), enableAutoPipelining: true };
/** For each customer. It holds them in memory, where a real one would look them up. */
const paths = webhooks.split(",").map((count) => Array.from({ length: Number(count) }, (_, index) => `/${index}`));
const post = signedPostTo(receiver);
const options: BulkJobOptions = {
  attempts: 10,
  backoff: { type: "exponential", delay: 5_000 },
  removeOnComplete: true,
};
const queue = new Queue<Delivery>("webhooks", { connection });
const worker = new Worker<Delivery>("webhooks", ({ data }) => post(data.path, data.id, data.body), {
  connection,
  concurrency: Number(concurrency),
});

async function publish(events: Published[]): Promise<string[]> {
  const ids: string[] = [];
  const jobs = events.flatMap(({ type, data, workspace = "w0", idempotency_key: key }) => {
    const id = randomUUID();
    const body = envelope(id, type, JSON.stringify(data));
    ids.push(id);
    // A job's id keeps out a repeat only while the job is waiting, which is less than an idempotency key does.
    return (paths[Number(workspace.slice(1))] ?? []).map((path) => ({
      name: "deliver",
      data: { path, id, body },
      opts: key ? { ...options, jobId: key + path } : options,
    }));
  });
  const [only] = jobs;
  await (only && jobs.length === 1 ? queue.add(only.name, only.data, only.opts) : queue.addBulk(jobs));
  return ids;
}

function respond(url: string | undefined, body: string): Promise<unknown> {
  if (url === "/pause") return queue.pause();
  if (url === "/resume") return queue.resume();
  const parsed = JSON.parse(body) as Published & { events: Published[] };
  return publish(url?.endsWith("/batch") ? parsed.events : [parsed]);
}

await Promise.all([queue.waitUntilReady(), worker.waitUntilReady()]);
createServer((request, response) => {
  const chunks: Buffer[] = [];
  request.on("data", (chunk: Buffer) => chunks.push(chunk));
  request.on("end", () => {
    void respond(request.url, Buffer.concat(chunks).toString()).then((ids) => {
      response.statusCode = 202;
      response.setHeader("content-type", "application/json").end(JSON.stringify({ ids }));
    });
  });
}).listen(Number(port), "127.0.0.1", () => console.log("ready"));
