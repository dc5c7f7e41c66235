// Installs and builds what is stale. With --server, builds only dist/, which takes a second.
import { buildServer } from "./support/builds.js";
import { makeReady } from "./support/ready.js";

await (process.argv.includes("--server") ? buildServer() : makeReady());
