import { type BulkJobOptions, Queue, Worker } from "bullmq";
import { type Delivery, servePublishRoute } from "./publish-route";
import { signedPostTo } from "./signed-post";

// A publish route and a BullMQ worker in one process. It keeps no log.
const [port, receiver = "", webhooks = "", redisPort, concurrency] = process.argv.slice(2);

const connection = { host: "127.0.0.1", port: Number(redisPort), enableAutoPipelining: true };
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

await Promise.all([queue.waitUntilReady(), worker.waitUntilReady()]);
servePublishRoute(Number(port), webhooks, {
  add(owed) {
    const jobs = owed.map(({ delivery, key }) => ({
      name: "deliver",
      data: delivery,
      opts: key ? { ...options, jobId: key } : options,
    }));
    const [only] = jobs;
    return only && jobs.length === 1 ? queue.add(only.name, only.data, only.opts) : queue.addBulk(jobs);
  },
  controls: { "/pause": () => queue.pause(), "/resume": () => queue.resume() },
});
