import { buildDashboard, buildServer } from "./builds.js";
import { installPackages, installSqlite } from "./install.js";

/**
 * Installs and builds whatever is missing or stale. It prints nothing when nothing is.
 * @returns {Promise<void>}
 */
export async function makeReady() {
  await installPackages();
  await buildServer();
  await Promise.all([installSqlite(), buildDashboard()]);
}
