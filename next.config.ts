import type { NextConfig } from "next";

const config: NextConfig = {
  poweredByHeader: false,
  // Or `next dev` writes an AGENTS.md into the checkout.
  agentRules: false,
  // `npm run typecheck` does this, so that a first start does not wait for it.
  typescript: { ignoreBuildErrors: true },
  // The optimiser would write its cache into the package; a running Hookline writes only to its data folder.
  images: { unoptimized: true },
  serverExternalPackages: [
    "@modelcontextprotocol/sdk",
    "ajv",
    "ajv-formats",
    "better-sqlite3",
    "drizzle-orm",
    "nodemailer",
    "pg",
    "pino",
    "pino-pretty",
    "prom-client",
    "undici",
  ],
  experimental: {
    // Builds do not look for upgrades.
    agentUpgrade: false,
    isrFlushToDisk: false,
    serverMinification: false,
    parallelServerBuildTraces: true,
    optimizePackageImports: ["radix-ui"],
  },
};

export default config;
