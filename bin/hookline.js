#!/usr/bin/env node
import { existsSync } from "node:fs";
import { requireSupportedNode } from "./node-version.js";

requireSupportedNode();

const main = new URL("../dist/main.js", import.meta.url);
if (!existsSync(main)) {
  console.error("Hookline is not built yet. Run `npm run build` in its folder.");
  process.exit(1);
}
await import(main.href);
