import { Logger, makeWorkerUtils, run } from "graphile-worker";
import { type Delivery, type Job, servePublishRoute } from "./publish-route";
import { signedPostTo } from "./signed-post";

// A publish route and a graphile-worker runner in one process. It keeps no log.
const [port, receiver = "", webhooks = "", connectionString, concurrency, writers] = process.argv.slice(2);

const post = signedPostTo(receiver);
const shared = { connectionString, logger: new Logger(() => () => {}) };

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
const waiting: { jobs: Job[]; settle(written: Promise<unknown>): void }[] = [];
let writing = 0;

/** Adding jobs sends a NOTIFY, so PostgreSQL syncs such commits one by one. Publishes that wait therefore share one. */
async function writeWaiting(): Promise<void> {
  writing++;
  while (waiting.length > 0) {
    const group = waiting.splice(0);
    const written = publishing.addJobs(
      group
        .flatMap(({ jobs }) => jobs)
        .map(({ delivery, key }) => ({ identifier: "deliver", payload: delivery, jobKey: key, maxAttempts: 10 })),
    );
    for (const { settle } of group) settle(written);
    await written;
  }
  writing--;
}

servePublishRoute(Number(port), webhooks, {
  add: (jobs) =>
    new Promise((settle) => {
      waiting.push({ jobs, settle });
      if (writing < Number(writers)) void writeWaiting();
    }),
});
