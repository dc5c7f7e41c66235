import { Logger, makeWorkerUtils, run } from "graphile-worker";
import { type Delivery, servePublishRoute } from "./publish-route";
import { signedPostTo } from "./signed-post";

// A publish route and a graphile-worker runner in one process. It keeps no log.
const [port, receiver = "", webhooks = "", connectionString, concurrency, poolSize] = process.argv.slice(2);

const post = signedPostTo(receiver);
const shared = { connectionString, maxPoolSize: Number(poolSize), logger: new Logger(() => () => {}) };

await run({
  ...shared,
  concurrency: Number(concurrency),
  // The first retry is due after 2.7 seconds, and only a poll finds it.
  pollInterval: 1_000,
  taskList: {
    deliver(payload) {
      const { path, id, body } = payload as Delivery;
      return post(path, id, body);
    },
  },
  preset: { worker: { localQueue: { size: 500 }, completeJobBatchDelay: 50, failJobBatchDelay: 50 } },
});

// With a pool of its own, publishing never keeps the runner from fetching jobs.
const publishing = await makeWorkerUtils(shared);
servePublishRoute(Number(port), webhooks, {
  add: (jobs) =>
    publishing.addJobs(
      jobs.map(({ delivery, key }) => ({ identifier: "deliver", payload: delivery, jobKey: key, maxAttempts: 10 })),
    ),
});
