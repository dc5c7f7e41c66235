// npm's `prepare` hook: builds for `npm pack`, and for an install from a git URL or a path.
import { realpathSync } from "node:fs";
import { buildDashboard, buildServer } from "./support/builds.js";
import { buildClientTypes } from "./support/client-types.js";
import { installPackages, installSqlite } from "./support/install.js";
import { root } from "./support/paths.js";

const { npm_command: command = "", npm_config_local_prefix: project = root, npm_config_global: global } = process.env;
const isPacking = ["pack", "publish"].includes(command);
const isCopying = process.env.npm_config_install_links === "true";

// To build a git URL, npm runs a second npm in a temporary clone. With --global, that one replaces the folder that the
// first is filling with a link to the clone, which is then deleted. Refusing beats an install that ends up empty.
if (global === "true" && process.env._PACOTE_NO_PREPARE_ && !isCopying) {
  console.error("npm cannot install a git URL globally without --install-links. Add that flag and run it again.");
  process.exit(1);
}

// npm also calls this after a plain `npm install` in a clone, which should stay quick: `npm start` builds.
const isInstallInClone =
  !isPacking && command !== "link" && global !== "true" && realpathSync(project) === realpathSync(root);

if (!isInstallInClone) {
  await installPackages();
  await buildServer();
  await buildClientTypes();
  await buildDashboard();
  // An install from a path is a link to this folder, and runs on the packages here.
  if (!isPacking && !isCopying) await installSqlite();
}
