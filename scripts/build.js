// Builds what is stale. With --server, only dist/, which takes a second.
import { buildDashboard, buildServer } from "./support/builds.js";

await buildServer();
if (!process.argv.includes("--server")) await buildDashboard();
