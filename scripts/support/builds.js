import { rmSync } from "node:fs";
import { inRoot, root } from "./paths.js";
import { fingerprint, whenStale } from "./stamps.js";
import { run, step } from "./steps.js";

const SHARED_INPUTS = ["lib", "db", "package.json", "package-lock.json", "tsconfig.json", "scripts/support/builds.js"];
const DASHBOARD_INPUTS = [
  ...SHARED_INPUTS,
  "app",
  "components",
  "instrumentation.ts",
  "proxy.ts",
  "next.config.ts",
  "postcss.config.mjs",
  "tailwind.config.ts",
];

/**
 * Bundles the `hookline` command, with the server, and `hookline/client` into dist/.
 * @returns {Promise<void>}
 */
export function buildServer() {
  return whenStale(inRoot("dist/.stamp"), fingerprint(root, SHARED_INPUTS), () =>
    step("Building the server", async () => {
      const { build } = await import("esbuild");
      rmSync(inRoot("dist"), { recursive: true, force: true });
      /** @type {import("esbuild").BuildOptions} */
      const common = { absWorkingDir: root, bundle: true, packages: "external", format: "esm", target: "node20.19" };
      // What a command imports on demand stays in a chunk of its own, so client commands never load the server.
      const entryPoints = { main: "lib/cli/main.ts", "sender-thread": "lib/delivery/send/thread/program.ts" };
      await build({ ...common, entryPoints, outdir: "dist", platform: "node", splitting: true });
      await build({ ...common, entryPoints: ["lib/client/index.ts"], outfile: "dist/client.js", platform: "neutral" });
    }),
  );
}

/**
 * Builds the pages and route handlers into .next/.
 * @returns {Promise<void>}
 */
export function buildDashboard() {
  return whenStale(inRoot(".next/.stamp"), fingerprint(root, DASHBOARD_INPUTS), () =>
    step("Building the dashboard", () =>
      // Turbopack reaches external packages through symbolic links, which `npm pack` drops.
      run(process.execPath, [inRoot("node_modules/next/dist/bin/next"), "build", "--webpack"], {
        env: { NODE_ENV: "production", NEXT_TELEMETRY_DISABLED: "1" },
      }),
    ),
  );
}
